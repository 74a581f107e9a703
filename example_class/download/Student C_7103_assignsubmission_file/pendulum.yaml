# Made-up readings. They take s for the uncertainty of the mean, and carry that into g.
title: The simple pendulum
authors: [Student C]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: The result agrees with the reference.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 81.2 cm, instrument: tape}
  t10: {readings: [18.08, 18.06, 18.26, 18.06, 18.03, 18.00], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.8082 ± 0.0092) s
  g: (9.80 ± 0.10) m/s^2
