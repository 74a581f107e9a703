# Made-up readings. All is right.
title: The simple pendulum
authors: [Student A]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: The length dominates the uncertainty, since the centre of the bob is hard to find.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 98.6 cm, instrument: tape}
  t10: {readings: [19.84, 19.95, 20.00, 19.89, 19.83, 19.92, 19.96, 20.00], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.9924 ± 0.0024) s
  g: (9.806 ± 0.026) m/s^2
