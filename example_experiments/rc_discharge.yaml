# The readings are made up.
title: Discharge of a capacitor
authors: [Group 3]
course: Physics Laboratory II

text:
  abstract: |
    A capacitor discharges through a resistor with the time constant {{ tau }}, from which its
    capacitance is {{ C }}. The readings in this example are made up.
  aim: |
    To check that the voltage of a discharging capacitor falls exponentially, and to find its
    capacitance from the time constant.
  theory: |
    The current through the resistor, $V/R$, drains the charge $C V$ of the capacitor. Hence

    $$V = V_0\, e^{-t/\tau}, \qquad \tau = R C.$$

    On semi-logarithmic paper this is a straight line of slope $-1/\tau$.
  procedure: |
    We charged an electrolytic capacitor to 5 V, opened the switch, and filmed the voltmeter beside a
    stopwatch. From the film we read the voltage every five seconds. We measured $R$ with the voltmeter
    connected across it, so that its input resistance is included.
  discussion: |
    The points follow the line over more than a decade. We fitted the exponential itself, not the
    logarithm of the voltage, which would have given too much weight to the last, least precise readings.

    A gain error of the voltmeter changes $V_0$ but not $\tau$, as the parts of their uncertainties show. So the
    capacitance is limited by the resistance. It lies well within the ±20 % printed on the capacitor.
  conclusions: |
    The discharge is exponential with $\tau$ = {{ tau }}, and the capacitance is {{ C }}.

instruments:
  voltmeter: {kind: digital, resolution: 0.01 V, scale: 0.5%}
  ohmmeter: {kind: digital, resolution: 0.1 kΩ, tolerance: 0.8% + 2 digits}

constants:
  C_n:
    value: 220 µF
    uncertainty: {half_width: 20%}
    description: nominal capacitance

measurements:
  R: {value: 98.7 kΩ, instrument: ohmmeter, description: resistance}

tables:
  discharge:
    description: Voltage during the discharge
    columns:
      t:
        unit: s
        description: time
        values: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75]
      V:
        unit: V
        instrument: voltmeter
        description: voltage
        values: [5.01, 3.98, 3.14, 2.49, 1.99, 1.56, 1.23, 0.99, 0.78, 0.60, 0.48, 0.39, 0.30, 0.23, 0.20, 0.17]

fits:
  decay:
    description: Voltage against time
    law: V = V0 * exp(-t / tau)     # not linear in tau; a start value is found by itself
    parameters:
      V0: {description: initial voltage}
      tau: {description: time constant}
    axes: {y: log}

formulas:
  C: {formula: tau / R, unit: µF, description: capacitance, expected: C_n}

results: [tau, C]
