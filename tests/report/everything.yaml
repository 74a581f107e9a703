# Made-up readings that reach every part of a report.
title: 'Everything & more: 100% of $\alpha_1$ <b>#1</b> {x}'
authors: [Group <1>, "Ünï & Ço_2"]
course: Lab ~ ^ \ 101
date: 2026-01-15
text:
  abstract: We find {{ g }} and $\tau = {{ tau }}$ at 20 °C, within 5% of Ω, µ, λ ≈ 3 and 漢.
  theory: |
    # A heading
    Some **bold $x_1^2$** and *slanted* text, `code_1 \end{verbatim}`, a [link](https://example.org/a_b?c=1&d=%20#e),
    <script>alert(1)</script> and {% raw %} and $\input{secret}$.

    $$\begin{aligned} a &= \frac{1}{2} \\ b &= \sum_{i=1}^{n} x_i \end{aligned}$$

    3. three
       - nested
    4. [four]

    > quoted

    ```
    raw $ text \end{document}
    ```

    | a | b |
    |---|---|
    | 1 | $x$ |
instruments:
  ruler: {resolution: 1 mm, reading: {half_width: 0.25 div, distribution: triangular}, correction: {offset: -0.2 mm, factor: 1.001}}
  thermometer: {resolution: 0.1 °C, zero: {expanded: 0.4 °C, k: 2}, description: a $T$ probe}
  meter: {range: 10 V, class: 1.5, resolution: 0.1 V, repeatability: 0.05 V, tolerance_shared: true}
constants:
  k_B: {codata: Boltzmann constant}
  m_e: {codata: electron mass}
  room: 22 °C
  P_x: 110 ± 0.1 kPa
measurements:
  a: {value: 5.253 ± 0.015 cm, symbol: '\mathcal{A}'}
  b: {value: 10.02 cm, instrument: ruler, uncertainty: [0.01, {expanded: 0.04, level: 95%, dof: 8}]}
  x_s: {mean: 0.9832, sd: 0.0032, n: 10, unit: mm, level: 99%}
  w: {readings: [9.1, 9.4, 9.2, 9.0, 12.0, 9.3, 9.2, 9.1, 9.3, 9.2, 9.4, 9.0, 9.2], unit: g, exclude: {readings: 5, reason: draught & 50%}}
  n0: {counts: 0, hypotheses: [0.5, 3]}
  eff: {successes: 95, trials: 100, unit: '%'}
  beta: {value: 1.0053 ± 0.0028, bounds: [null, 1], hypotheses: [1, 1.01]}
  z: 0.02 ± 0.05
  V_m: {readings: [4.9, 5.0, 5.1], unit: V, instrument: meter}
  theta: 30 ± 0.5 °
correlations: [{between: [a, b], coefficient: 0.65}]
tables:
  gas:
    columns:
      T: {unit: °C, instrument: thermometer, values: [0.5, 20.1, 41.0, 60.3, 79.8, 99.2]}
      P: {unit: kPa, values: [94.6, 101.5, 108.5, 115.4, 122.0, null]}
  swings:
    columns:
      L: {unit: cm, instrument: ruler}
      t: {unit: s, level: 95%}
      note: {text: true}
    rows:
      - [20.0, [0.91, 0.89, 0.90], "=1+1"]
      - [40.0, [1.28, 1.26], "a_b & c"]
      - [80.0, [1.79, 1.81, 1.80], ""]
      - [160.0, [2.55, 2.53, 2.54], last]
      - [320.0, [3.58, 3.60, 3.61], x]
  rc:
    columns:
      s: {unit: µs, values: [100, 200, 300, 400, 500, 600, 700]}
      U1: {unit: V, values: [3.05, 1.82, 1.13, 0.66, 0.42, 0.26, 0.02], uncertainty: 0.02}
      U2: {unit: mV, values: [2000, 1500, 1100, 820, 600, 450, 330], uncertainty: 2%}
formulas:
  area: a * b
  T0: {formula: -q / p, unit: °C, expected: -273.15 °C}
  E: {formula: k_B * kelvin(room), unit: eV}
  g_i: {formula: 4 * pi^2 * L / t^2, unit: m/s^2, expected: 9.81}
  g: weighted_mean(g_i)
  best: weighted_mean(a, 2 * b - 14.8 * x_s * 10)
  spread: mean(U1 / U2) + sum(U1) / U1[2] * sin(theta)
  root: {formula: sqrt(z), monte_carlo: 20000}
  T_x: invert(line, P_x)
  half: invert(decay, 1.5)
  model: predict(decay, s)
fits:
  line: {law: P = p * T + q, parameters: [p, q], chosen_points: [[0, 94.5], [80, 122]]}
  power: {law: t = A * L^n, parameters: [A, n], axes: {x: log, y: log}}
  decay: {law: U1 = U0 * exp(-s / tau), parameters: {U0: {}, tau: {level: 95%}}, range: [null, 650], exclude: {rows: 2, reason: bumped}}
graphs:
  both: {x: s, y: [U1, U2, U1 - U2], fits: decay}
compare: [[a, best]]
results: [g, T0, E, root, beta, tau, n0]
