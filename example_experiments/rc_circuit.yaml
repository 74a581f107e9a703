# The readings are made up. This file holds the data and the calculation; rc_circuit.md holds the report.
title: Three ways to the time constant of an RC circuit
authors: [Group 5]
course: Physics Laboratory II

report: rc_circuit.md
bibliography: rc_circuit.bib

text:
  abstract: |
    We find the time constant of one RC circuit from its discharge, from the amplitude that it passes, and from
    the phase by which it lags. The three values agree, and give {{ tau }}. The readings in this example are made up.

instruments:
  cursor: {kind: digital, resolution: 0.01 V, scale: 2%, description: oscilloscope}
  ohmmeter: {kind: digital, resolution: 0.01 kΩ, tolerance: 0.8% + 2 digits}

constants:
  C_n: {value: 220 nF, uncertainty: {half_width: 10%}, description: nominal capacitance}

measurements:
  R: {value: 4.68 kΩ, instrument: ohmmeter, description: resistance}

tables:
  discharge:
    caption: The capacitor’s voltage $V$ at the time $t$ after the falling edge.
    columns:
      t:
        unit: ms
        values: [0.00, 0.25, 0.50, 0.75, 1.00, 1.25, 1.50, 1.75, 2.00, 2.25, 2.50, 2.75, 3.00]
      V:
        unit: V
        instrument: cursor
        values: [4.00, 3.14, 2.45, 1.91, 1.50, 1.16, 0.92, 0.74, 0.56, 0.43, 0.35, 0.28, 0.21]
  sweep:
    caption: The amplitude $A$ and the delay $d$ at each frequency $f$, with the phase $\varphi$ from @eq-delay.
    columns:
      f: {unit: Hz}
      A: {unit: V, instrument: cursor}
      d: {unit: µs, uncertainty: 2%}
    rows:
      - [20, 1.97, 1023]
      - [40, 1.94, 1004]
      - [70, 1.83, 957]
      - [100, 1.67, 863]
      - [150, 1.44, 805]
      - [200, 1.21, 723]
      - [300, 0.91, 581]
      - [500, 0.58, 392]
      - [1000, 0.31, 223]
      - [2000, 0.14, 116]

fits:
  decay:
    law: V = V0 * exp(-t / tau_1)
    parameters:
      V0: {description: initial voltage}
      tau_1: {unit: ms, description: from the discharge}
    axes: {y: log}
    caption: The discharge, with the fit of @eq-decay
  amplitude:
    law: A = A0 / sqrt(1 + (2 * pi * f * tau_2)^2)
    parameters:
      A0: {description: amplitude of the generator}
      tau_2: {unit: ms, start: 1, description: from the amplitude}
    axes: {x: log}
    lines: {x: [f_c]}
    residuals: false
    caption: The amplitude, with the fit of @eq-amplitude and the cut-off frequency
  phase:
    law: phi = atan(2 * pi * f * tau_3)
    parameters:
      tau_3: {unit: ms, start: 1, description: from the phase}
    axes: {x: log}
    lines: {y: [45 deg]}
    residuals: false
    caption: The phase, with the fit of @eq-phase

formulas:
  phi: {formula: 2 * pi * f * d, unit: deg, symbol: \varphi}
  tau: {formula: "weighted_mean(tau_1, tau_2, tau_3)", unit: ms, description: time constant}
  f_c: {formula: 1 / (2 * pi * tau), unit: Hz, description: cut-off frequency}
  C: {formula: tau / R, unit: nF, description: capacitance, expected: C_n}

results: [tau, C]
