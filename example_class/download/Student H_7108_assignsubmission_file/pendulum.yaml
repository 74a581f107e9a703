# Made-up readings. A letter O stands for a zero.
title: The simple pendulum
authors: [Student H]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: The swings were kept below five degrees.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 88.0 cm, instrument: tape}
  t10: {readings: [18.87, 18.82, 18.85, 18.83, 18.75, 18.86], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 1O
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.8830 ± 0.0018) s
  g: (9.798 ± 0.023) m/s^2
