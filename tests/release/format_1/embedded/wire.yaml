# The readings are made up.
format: 1
title: Resistance of a wire
conventions: course.yaml
text:
  procedure: |
    ![The circuit](pictures/circuit.svg)
  conclusions: We find {{ R }}.
tables:
  runs:
    file: wire.csv
    columns: {I: {unit: A}, U: {unit: V}}
formulas:
  R: {formula: mean(U / I), unit: Ω}
claimed:
  R: (4.99 ± 0.02) Ω
