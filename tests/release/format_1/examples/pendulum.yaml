# The readings are made up.
title: Gravity from a simple pendulum
authors: [Group 7]
course: Physics Laboratory I

text:
  abstract: |
    We timed a simple pendulum at five lengths. The square of its period grows linearly with the
    length, and the slope gives an acceleration of gravity of {{ g }}.
    The readings in this example are made up.
  aim: |
    To check that $T^2$ grows linearly with the length $L$ of a pendulum, and to measure the
    acceleration of gravity $g$ from the slope of that line.
  theory: |
    A point mass on a light string of length $L$ swings, at small amplitudes, with the period

    $$T = 2\pi \sqrt{\frac{L}{g}}.$$

    A graph of $T^2$ against $L$ is therefore a straight line of slope $p = 4\pi^2/g$. We leave its
    intercept $q$ free: if every length is off by the same amount, because the centre of the bob is
    hard to find, only $q$ changes.
  procedure: |
    We hung a steel ball from a clamp, and measured the length from the clamp to the ball’s centre
    with a tape. At each length we released the ball from less than 5° and timed ten full swings,
    three times over. We started and stopped the watch as the string passed the vertical.
  discussion: |
    The residuals show no trend, so the law holds over our range of lengths. The intercept,
    {{ q }}, is compatible with zero: we see no common error in the lengths.

    Nearly all of the uncertainty comes from our reaction time, which shows as scatter in the times.
    Timing fifty swings in place of ten would cut that part fivefold. An amplitude of 5° lengthens the period
    by 0.05 %, which lowers $g$ by 0.1 %; that is a quarter of our uncertainty, and we did not correct for it.
  conclusions: |
    $T^2$ is linear in $L$ between 40 cm and 120 cm. We find $g$ = {{ g }}, which is compatible with
    the local value.

instruments:
  tape: {resolution: 1 mm, tolerance: 0.5 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}

tables:
  runs:
    description: Three timings at each length
    columns:
      L: {unit: cm, instrument: tape, description: length}
      t10: {unit: s, instrument: stopwatch, description: time of ten swings}
    rows:
      - [40.0, [12.69, 12.77, 12.77]]     # a list in a cell: repeated readings
      - [60.0, [15.51, 15.53, 15.51]]
      - [80.0, [17.98, 17.95, 17.99]]
      - [100.0, [19.96, 20.16, 20.06]]
      - [120.0, [22.02, 21.98, 21.96]]

formulas:
  T: {formula: t10 / 10, description: period}
  g:
    formula: 4 * pi^2 / p
    unit: m/s^2
    description: acceleration of gravity
    expected: 9.803 m/s^2

fits:
  period:
    description: The square of the period against the length
    law: T^2 = p * L + q
    parameters:
      p: {unit: s^2/m, description: slope}
      q: {description: intercept}

results: [g]
