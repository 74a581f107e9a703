# Data: G. D'Agostini, Le basi del metodo sperimentale, table 2.5.
# The prose was written for this example.
title: Hooke’s law and the constant of a spring
course: Physics Laboratory I

text:
  abstract: |
    Above a threshold load, the extension of a spring grows linearly with the mass that hangs from it.
    The slope gives a spring constant of {{ k }}.
  aim: |
    To test Hooke’s law on a coil spring, and to determine the spring constant $k$.
  theory: |
    At rest, the weight $M g$ of the load balances the force of the spring. A spring that is wound
    under tension stays closed until the load exceeds some mass $M_0$; beyond that its extension is

    $$l = \frac{g}{k}\,(M - M_0).$$

    This is a straight line $l = m M + c$, with $k = g/m$ and $M_0 = -c/m$.
  procedure: |
    The load was increased in ten nearly equal steps, and each time the position of the spring’s end
    was read on millimetre paper. The masses are taken as exact.
  observations: |
    With the three lightest loads the spring did not move at all. Those rows stay in the table, but
    the law does not apply to them.
  discussion: |
    The residuals stay within about one division of the paper and show no curvature, so the spring is
    elastic up to the largest load. Their scatter is about twice what the resolution alone would give,
    which is why the fit takes its uncertainties from the residuals.

    The line reaches zero at {{ M0 }}, between the last load that did not stretch the spring and the
    first that did. Forcing the line through the origin would have given a wrong constant.
  conclusions: |
    Above its threshold the spring obeys Hooke’s law, with $k$ = {{ k }}.
  references:
    - "Data: G. D’Agostini, *Le basi del metodo sperimentale*, table 2.5."

instruments:
  paper: {resolution: 1 mm, description: millimetre paper}

constants:
  g: {value: 9.803 m/s^2, description: local acceleration of gravity}

tables:
  spring:
    description: Extension under each load
    columns:
      M: {unit: g, description: load}
      l: {unit: mm, instrument: paper, description: extension}
    rows:
      - [63, 0]
      - [142, 0]
      - [221, 0]
      - [300, 14]
      - [379, 32]
      - [458, 49]
      - [536, 66]
      - [615, 85]
      - [694, 103]
      - [773, 119]
      - [852, 137]
    exclude:
      - {rows: [1, 2, 3], reason: below this load the spring does not stretch}

fits:
  stretch:
    description: Extension against load
    law: l = m * M + c
    parameters:
      m: {unit: mm/kg, description: slope}
      c: {unit: mm, description: intercept}

formulas:
  k: {formula: g / m, unit: N/m, description: spring constant}
  M0: {formula: -c / m, unit: g, description: threshold load}
