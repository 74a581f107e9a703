# Made-up readings. Too few readings, too many digits, no conclusions.
title: The simple pendulum
authors: [Student F]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: We had little time.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 92.1 cm, instrument: tape}
  t10: {readings: [19.16, 19.26, 19.20], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (1.9207 ± 0.0029) s
  g: (9.85633 ± 0.03257) m/s^2
