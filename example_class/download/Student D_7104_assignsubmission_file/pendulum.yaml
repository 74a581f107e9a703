# Made-up readings. They forget the exponent of T.
title: The simple pendulum
authors: [Student D]
text:
  aim: To measure $g$ with a simple pendulum.
  discussion: A longer string would reduce both relative uncertainties.
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 2 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
measurements:
  L: {value: 110.4 cm, instrument: tape}
  t10: {readings: [21.09, 21.10, 21.06, 21.08, 21.10, 21.13], unit: s, instrument: stopwatch}
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}
claimed:
  T: (2.1093 ± 0.0010) s
  g: (9.796 ± 0.012) m/s^2
