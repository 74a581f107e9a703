# The readings are made up.
title: Ohm’s law with two multimeters
authors: [Group 9]
course: Physics Laboratory II

text:
  abstract: |
    The current through a resistor is proportional to the voltage across it, with a resistance of {{ R }}.
    An ohmmeter gives a compatible value. The readings in this example are made up.
  aim: |
    To test Ohm’s law on a carbon resistor, and to compare the resistance from the slope with a direct reading.
  theory: |
    For an ohmic conductor $V = R I$. We fit $V = R I + V_0$, so that an offset of either meter shows in the
    intercept and leaves the slope alone.

    A multimeter’s tolerance has two terms. The percentage is an error of gain, the same in all its readings:
    more points cannot average it away. The digits are taken to differ from reading to reading.
  procedure: |
    We wired the circuit as shown, and raised the supply in nine steps. The voltmeter chose its own range.
    Its input resistance of 10 MΩ draws less than 0.01 % of the current, which we neglect.

    ![The circuit](ohms_law.svg)
  discussion: |
    The residuals show no curvature, so the resistor does not warm up noticeably at these currents, and the
    intercept is compatible with zero.

    The points fix the slope far better than we know the gain of the meters. Quoting only the statistical
    part would have understated the uncertainty several times over.
  conclusions: |
    The resistor obeys Ohm’s law up to 9 V, with $R$ = {{ R }}.

instruments:
  voltmeter:
    kind: digital
    ranges:
      - {range: 2 V, resolution: 1 mV, tolerance: 0.5% + 1 digit}
      - {range: 20 V, resolution: 10 mV, tolerance: 0.5% + 1 digit}
  ammeter: {kind: digital, range: 20 mA, resolution: 0.01 mA, tolerance: 0.8% + 1 digit}
  ohmmeter: {kind: digital, range: 2 kΩ, resolution: 1 Ω, tolerance: 0.8% + 2 digits}

measurements:
  R_d: {value: 469 Ω, instrument: ohmmeter, description: resistance read directly}

tables:
  readings:
    description: Voltage and current
    columns:
      V: {unit: V, instrument: voltmeter, description: voltage}
      I: {unit: mA, instrument: ammeter, description: current}
    rows:
      - [0.503, 1.08]
      - [1.004, 2.16]
      - [1.497, 3.21]
      - [2.51, 5.37]
      - [3.50, 7.51]
      - [4.49, 9.62]
      - [6.02, 12.89]
      - [7.51, 16.08]
      - [9.00, 19.27]

fits:
  ohm:
    description: Voltage against current
    law: V = R * I + V0
    uncertainties: residuals
    parameters:
      R: {unit: Ω, description: resistance}
      V0: {unit: mV, description: offset}

compare: [[R, R_d]]
results: [R]
