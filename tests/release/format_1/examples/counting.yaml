# The counts are made up.
title: Counting statistics and the absorption of gamma rays
authors: [Group 12]
course: Physics Laboratory III

text:
  abstract: |
    The background of a Geiger counter follows Poisson statistics, with a rate of {{ B }}. After
    subtracting it, the rate from a gamma source falls exponentially in lead, with a half-value thickness
    of {{ x_h }}. The counts in this example are made up.
  aim: |
    To test whether the background counts follow the Poisson distribution, and to measure how thick a
    sheet of lead halves the radiation of a caesium source.
  theory: |
    Decays are independent, so a count $n$ has the standard deviation $\sqrt{n}$. Behind a thickness $x$
    of absorber the counter sees

    $$R = R_0\, e^{-\mu x} + B,$$

    where $B$ is the background rate. The half-value thickness is $\ln 2 / \mu$.
  procedure: |
    With the source locked away, we counted the background sixty times for 10 s. We then placed lead
    sheets between the source and the tube, and counted for 60 s at each thickness.
  discussion: |
    The variance of the background counts is close to their mean, and the histogram passes the
    $\chi^2$ test, as Poisson statistics demand.

    The same background enters every point of the absorption curve. It therefore does not weigh on any
    one of them, but is carried through the fit. It is a small part of the budget: counting longer behind
    the thick sheets would help far more than a better background.
  conclusions: |
    The background is Poissonian. A sheet of {{ x_h }} of lead halves the radiation of the source.

constants:
  t_b: {value: 10 s, description: time of one background count}
  t: {value: 60 s, description: time of one count with the source}

measurements:
  n_b:
    description: background count
    counts: [3, 4, 1, 5, 4, 3, 2, 2, 3, 2, 2, 1, 5, 6, 2, 8, 5, 3, 2, 4, 2, 3, 3, 3, 6, 2, 7, 5, 5, 5,
             2, 6, 4, 7, 6, 4, 4, 4, 1, 3, 4, 6, 4, 2, 1, 3, 3, 6, 5, 6, 3, 5, 4, 3, 9, 2, 1, 5, 0, 5]

tables:
  lead:
    description: Counts behind each thickness
    columns:
      x: {unit: mm, description: thickness of lead, values: [0, 2, 4, 6, 9, 12, 16, 20, 25]}
      n: {counts: true, description: count, values: [1769, 1465, 1221, 951, 710, 519, 367, 284, 161]}

formulas:
  B: {formula: n_b / t_b, unit: 1/s, description: background rate}
  R: {formula: n / t, unit: 1/s, description: count rate}
  x_h: {formula: ln(2) / mu, unit: mm, description: half-value thickness}

fits:
  absorption:
    description: Rate against thickness
    law: R = R0 * exp(-mu * x) + B
    parameters:
      R0: {description: rate from the bare source}
      mu: {description: attenuation coefficient}

results: [B, x_h]
