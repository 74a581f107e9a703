# Data: A. Sciubba, Sapienza University of Rome.
# The prose was written for this example.
title: The density of a cylinder
course: Physics Laboratory I

text:
  abstract: |
    From the mass, the height and the diameter of a small cylinder we find a density of {{ rho }}.
    The weighings limit the result; the lengths hardly matter.
  aim: |
    To determine the density $\rho$ of a solid cylinder, and to find out which of the three
    measurements limits its precision.
  theory: |
    Density is mass over volume, and a cylinder of diameter $d$ and height $h$ has the volume
    $V = \pi d^2 h / 4$. So

    $$\rho = \frac{4 M}{\pi d^2 h}.$$

    In a product of powers the relative uncertainties add in quadrature, each times its exponent.
    The diameter counts twice, and is also the smaller length, so it gets the finer instrument.
  procedure: |
    The cylinder was weighed six times. Its height was read once on a ruler, estimating tenths of a
    division, and its diameter once on a caliper.
  discussion: |
    The six weighings scatter over more than 2 g, and account for nearly all of the variance. A better
    caliper would therefore gain nothing. Four times as many weighings would halve the uncertainty,
    and a steadier balance would do more.

    With only six readings, the scatter is itself poorly known. That is why the interval at 95 % needs
    Student’s factor, which is well above 2.
  conclusions: |
    The density of the cylinder is {{ rho }}. To improve it, one must first improve the weighing.
  references:
    - "Data: A. Sciubba, Sapienza University of Rome."
    - "JCGM 100:2008, *Guide to the expression of uncertainty in measurement*."

instruments:
  ruler: {resolution: 1 mm}
  caliper: {resolution: 50 µm}

measurements:
  M: {readings: [13.2, 12.4, 14.0, 12.8, 14.6, 13.5], unit: g, description: mass}
  h: {value: 10.02 cm, instrument: ruler, description: height}
  d: {value: 8.500 mm, instrument: caliper, description: diameter}

formulas:
  rho:
    formula: 4 * M / (pi * d^2 * h)
    unit: kg/m^3
    description: density
    level: 95%
