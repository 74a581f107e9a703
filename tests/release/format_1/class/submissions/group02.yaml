# Made-up readings. All is right.
title: The simple pendulum
authors: [Group 2]
text:
  aim: To measure $g$ with a simple pendulum.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 74.3 cm, instrument: tape}
  t10: {readings: [17.21, 17.21, 17.35, 17.33, 17.41, 17.37], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.7313 ± 0.0035) s
  g: (9.786 ± 0.042) m/s^2
