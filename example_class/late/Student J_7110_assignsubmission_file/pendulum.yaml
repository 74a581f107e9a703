# Made-up readings. All is right.
title: The simple pendulum
authors: [Student J]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: The amplitude fell visibly during the ten swings.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 56.9 cm, instrument: tape}
  t10: {readings: [15.08, 15.27, 15.10, 15.19, 15.14, 15.20], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.5163 ± 0.0029) s
  g: (9.770 ± 0.043) m/s^2
