# Made-up readings. They leave L in centimetres.
title: The simple pendulum
authors: [Student E]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: Our value is very large. Air resistance may be the reason.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 65.8 cm, instrument: tape}
  t10: {readings: [16.36, 16.29, 16.15, 16.33, 16.18, 16.27], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.6263 ± 0.0034) s
  g: (982.1 ± 4.5) m/s^2
