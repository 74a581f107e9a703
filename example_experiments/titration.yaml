# The readings are made up.
title: Titration of acetic acid
authors: [Group 4]
course: General Chemistry Laboratory

text:
  abstract: |
    A titration with sodium hydroxide gives the concentration of an acetic acid solution as {{ c_a }}, and its
    $\mathrm{p}K_a$ as {{ pKa }}. The readings in this example are made up.
  aim: |
    To find the concentration and the acid constant of a weak acid from its titration curve.
  theory: |
    At the equivalence point, the base that was added equals the acid in the sample: $c_b V_e = c_a V_a$. There the
    pH rises most steeply. At half that volume, the acid and its conjugate base are equally concentrated, and the
    pH equals $\mathrm{p}K_a$.
  procedure: |
    We pipetted the sample into a beaker, and added the base from a burette while stirring. We read the pH once it
    had settled, and made the steps smaller as it began to rise.
  discussion: |
    Near the equivalence point we added 0.1 mL at a time. That step, and not the burette's scale, limits $V_e$.
    It matters little: the concentration of the base contributes more to the uncertainty of $c_a$.

    The curve is flat at half the equivalence volume, so $\mathrm{p}K_a$ is as good as the meter's calibration.
  conclusions: |
    The equivalence point lies at {{ V_e }}, so the sample holds {{ c_a }} of acetic acid.

instruments:
  burette: {resolution: 0.05 mL, scale: 0.1%}
  pipette: {tolerance: 0.03 mL}
  meter: {kind: digital, resolution: 0.01, zero: 0.02, description: "pH meter, calibrated with two buffers"}

measurements:
  V_a: {value: 25.00 mL, instrument: pipette, description: volume of the sample}
  c_b: {value: 0.1000 ± 0.0003 mol/L, description: concentration of the base}

tables:
  curve:
    description: The titration curve
    columns:
      V:
        unit: mL
        instrument: burette
        description: volume of base
        values: [0.00, 2.00, 4.00, 6.00, 8.00, 10.00, 12.00, 14.00, 16.00, 18.00, 19.00, 20.00,
                 20.50, 20.80, 21.00, 21.10, 21.20, 21.30, 21.40, 21.60, 22.00, 23.00, 24.00, 26.00]
      pH:
        symbol: \mathrm{pH}
        instrument: meter
        values: [2.92, 3.79, 4.12, 4.36, 4.54, 4.73, 4.88, 5.05, 5.25, 5.50, 5.69, 5.97,
                 6.20, 6.44, 6.75, 7.01, 7.69, 10.20, 10.56, 10.90, 11.21, 11.56, 11.75, 11.97]

formulas:
  S: {formula: "derivative(pH, V)", description: steepness of the curve}
  V_e: {formula: "x_at_max(S, V)", description: equivalence volume}
  c_a: {formula: c_b * V_e / V_a, unit: mol/L, description: concentration of the acid}
  pKa:
    formula: interpolate(pH, V, V_e / 2)
    symbol: \mathrm{p}K_a
    description: acid constant
    expected: 4.76

results: [c_a, pKa]
