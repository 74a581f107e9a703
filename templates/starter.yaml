# An experiment for reportgen. Replace these made-up readings and words with your own.
# Indent with spaces. Everything after a # is a comment.
title: Speed of a cart
authors: [Your name]
language: en                # or it, de

text:                       # also: abstract, theory, procedure, discussion, references
  aim: |
    To check that the cart moves at constant speed, $x = v t + x_0$, and to find its momentum.
  conclusions: |
    Its speed is {{ v }}, and its momentum {{ p }}.

instruments:                # resolution: one division, or the last digit
  tape: {resolution: 1 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
  balance: {kind: digital, resolution: 1 g, tolerance: 0.5%}

measurements:               # one `value`, or repeated `readings: [1.2, 1.3, 1.1]`
  m: {value: 512, unit: g, instrument: balance, description: mass of the cart}

tables:
  run:
    columns:
      t: {unit: s, instrument: stopwatch, description: time}
      x: {unit: cm, instrument: tape, description: position}
    rows:                   # in the order of the columns
      - [0.52, 20.0]
      - [1.13, 40.0]
      - [1.68, 60.0]
      - [2.31, 80.0]
      - [2.86, 100.0]

fits:
  motion:
    law: x = v * t + x0     # the left side is y. Write * for every product
    parameters: [v, x0]

formulas:                   # add `expected: 0.18 kg m/s` to compare with a known value
  p: {formula: m * v, unit: kg m/s, description: momentum}

results: [v, p]             # shown in the box at the top
