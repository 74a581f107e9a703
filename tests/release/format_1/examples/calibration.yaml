# The readings are made up.
title: Iron in a water sample, from a calibration line
authors: [Group 5]
course: Analytical Chemistry Laboratory

text:
  abstract: |
    We calibrated a photometer with seven iron standards, and used the line to find an iron concentration
    of {{ c_w }} in a sample of well water. The readings in this example are made up.
  aim: |
    To determine the concentration of iron in a water sample, with an interval at 95 %.
  theory: |
    By the law of Beer and Lambert, the absorbance $A$ of a coloured solution is proportional to its
    concentration $c$. We allow for a blank, and fit $A = b c + A_0$. Reading that line backwards gives
    the concentration of an unknown. Slope and intercept are correlated, so their covariance must be kept.
  procedure: |
    We added the same reagents to the seven standards and to the sample, which we had first diluted from
    25 mL to 50 mL. We read each standard once, and the sample five times, refilling the cuvette each time.
  discussion: |
    The calibration is straight up to the strongest standard, and the sample lies near its middle, where
    the line is best known. Most of the uncertainty comes from the calibration and from refilling the
    cuvette; the glassware adds little.

    As a check for later work: a fresh standard of 5 mg/L should read {{ A_5 }}.
  conclusions: |
    The water holds {{ c_w }} of iron.

instruments:
  photometer: {kind: digital, resolution: 0.001}

measurements:
  A_s:
    readings: [0.452, 0.447, 0.456, 0.449, 0.454]
    instrument: photometer
    description: absorbance of the sample
  V_p:
    value: 25.00 mL
    uncertainty: {half_width: 0.03 mL, distribution: triangular, description: tolerance}
    description: volume of the pipette
  V_f:
    value: 50.00 mL
    uncertainty: {half_width: 0.06 mL, distribution: triangular, description: tolerance}
    description: volume of the flask

tables:
  standards:
    description: Absorbance of the standards
    columns:
      c: {unit: mg/L, description: concentration}
      A: {instrument: photometer, description: absorbance}
    rows: |                 # pasted from a spreadsheet
      1.0   0.078
      2.0   0.146
      4.0   0.297
      6.0   0.435
      8.0   0.577
      10.0  0.717
      12.0  0.858

fits:
  calibration:
    description: The calibration line
    law: A = b * c + A0
    parameters:
      b: {description: sensitivity}
      A0: {description: blank}

formulas:
  c_s: {formula: "invert(calibration, A_s)", description: concentration in the cuvette}
  c_w: {formula: c_s * V_f / V_p, unit: mg/L, description: concentration in the water, level: 95%}
  A_5: {formula: "predict_reading(calibration, 5)", description: absorbance of a control}

results: [c_w]
