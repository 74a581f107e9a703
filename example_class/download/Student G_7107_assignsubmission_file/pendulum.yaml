# Made-up readings. Their formula for g is wrong.
title: The simple pendulum
authors: [Student G]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: We find about half of the reference, and do not know why.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 120.5 cm, instrument: tape}
  t10: {readings: [22.04, 22.26, 22.03, 22.09, 21.94, 22.01], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 2 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (2.2062 ± 0.0044) s
  g: (4.887 ± 0.020) m/s^2
