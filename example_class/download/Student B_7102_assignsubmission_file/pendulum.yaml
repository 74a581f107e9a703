# Made-up readings. The numbers are right, and the text has a slip that costs nothing.
title: The simple pendulum
authors: [Student B]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: Timing ten swings makes our reaction time matter ten times less.
  conclusions: We find {{ G }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 74.3 cm, instrument: tape}
  t10: {readings: {file: times.csv}, unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.7313 ± 0.0035) s
  g: (9.786 ± 0.042) m/s^2
