# The traces are made up.
title: A damped and driven oscillator
authors: [Group 12]
course: Physics Laboratory I

text:
  abstract: |
    A cart between two springs swings freely at {{ f_free }}, and its amplitude decays at the rate {{ gamma }}.
    Its resonance curve gives the same frequency and the same quality factor. The traces in this example are made up.
  aim: |
    To measure the frequency and the damping of an oscillator in two ways: from its free decay, and from its resonance.
  theory: |
    Left to itself, the cart swings with an amplitude that falls as $e^{-\gamma t}$. Its crests follow each other
    with the period $T$, so that its natural frequency is $\sqrt{1/T^2 + (\gamma/2\pi)^2}$, and its quality factor
    $\pi/\gamma$ times that.

    If the end of one spring is moved at the frequency $f$, the cart settles to a sine of that frequency, with the amplitude
    $$A = \frac{A_0}{\sqrt{(1 - f^2/f_0^2)^2 + (f/(f_0 Q))^2}}.$$
  procedure: |
    A motion sensor recorded the cart's position. We first released the cart from one side. Then we drove it at nine
    frequencies, waited half a minute at each, and recorded four seconds into a file that is named after the frequency.
  discussion: |
    The crests decay exponentially, so the friction is proportional to the speed, as the theory assumes. Both methods
    agree. The sensor's scale error moves all amplitudes alike, and so drops out of every result but $A_0$.
  conclusions: |
    The oscillator resonates at {{ f_0 }}, with the quality factor {{ Q }}.

instruments:
  sensor: {kind: digital, resolution: 0.1 mm, scale: 0.5%, description: ultrasonic motion sensor}
  clock: {scale: 0.02%, description: the logger’s clock}
  motor: {scale: 0.2%, description: frequency of the drive}

tables:
  decay:
    description: The free decay
    file: driven_oscillator/free.csv
    columns:
      s: {from: t, symbol: t, instrument: clock}
      y: {from: x, instrument: sensor, uncertainty: noise}
  crests:
    peaks: {of: y, x: s}
    columns:
      n: {from: number}
      t_n: {from: position}
      y_n: {from: height}
  runs:
    description: The driven motion
    files: "driven_oscillator/drive_{f}Hz.csv"
    columns:
      f: {unit: Hz, instrument: motor, description: driving frequency}
      t: {}
      x: {instrument: sensor, uncertainty: noise}

formulas:
  f_free: {formula: sqrt(1 / T^2 + (gamma / (2 * pi))^2), unit: Hz, description: natural frequency from the decay}
  Q_free: {formula: pi * f_free / gamma, description: quality factor from the decay}

fits:
  timing:
    description: The period
    law: t_n = T * n + t_0
    parameters: [T, t_0]
  damping:
    description: The damping
    law: y_n = y_0 * exp(-gamma * t_n)
    parameters: {y_0: {}, gamma: {unit: 1/s}}
    axes: {y: log}
  steady:
    description: The amplitude at each frequency
    law: x = A * sin(2 * pi * f * t + phi)
    x: t
    parameters: [A, phi]
    by: f
  resonance:
    description: The resonance curve
    law: A = A_0 / sqrt((1 - f^2 / f_0^2)^2 + (f / (f_0 * Q))^2)
    parameters:
      A_0: {}
      f_0: {unit: Hz, description: natural frequency}
      Q: {description: quality factor}

compare: [[f_0, f_free], [Q, Q_free]]
results: [f_0, Q, gamma]
omit: [graphical]
