# The readings are made up.
# To see it in a course's own layout, build it with --template course_template
title: A sphere rolling down an incline
authors: [Group 6]
course: Physics, year 11
conventions: {propagation: maximum, digits: 1}

text:
  abstract: |
    A steel sphere rolls down an incline with the acceleration {{ a }}, as theory predicts for rolling
    without slipping. The readings in this example are made up.
  aim: |
    To measure the acceleration of a rolling sphere, and to compare it with the value that follows from the
    angle of the incline.
  theory: |
    A body that starts from rest covers the distance $d = a t^2 / 2$. A solid sphere that rolls without
    slipping puts two sevenths of its kinetic energy into rotation, so on an incline of angle $\theta$

    $$a = \frac{5}{7}\, g \sin\theta.$$
  procedure: |
    We released the sphere five times from the same mark on a flat board, and timed it by hand over the same
    distance. We read the angle on a protractor with a plumb line. As this course asks, we quote maximum errors.
  discussion: |
    The two values overlap within their maximum errors. A block that slid without friction would have
    accelerated at 1.4 m/s², which the measurement clearly rules out.

    The prediction is less precise than the measurement, because half a degree is a large part of so small an
    angle. It would be better to get $\sin\theta$ from the height and the length of the board.
  conclusions: |
    The sphere accelerates at {{ a }}, in agreement with the predicted {{ a_th }}.

instruments:
  tape: {resolution: 1 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
  protractor: {resolution: 1°}

constants:
  g: {value: 9.81 m/s^2, description: acceleration of gravity}

measurements:
  d: {value: 95.0 cm, instrument: tape, description: distance}
  t: {readings: [1.39, 1.42, 1.40, 1.39, 1.42], unit: s, instrument: stopwatch, description: time}
  theta: {value: 8°, instrument: protractor, description: angle of the incline}

formulas:
  a: {formula: 2 * d / t^2, unit: m/s^2, description: measured acceleration}
  a_th: {formula: 5 / 7 * g * sin(theta), unit: m/s^2, description: predicted acceleration}

compare: [[a, a_th]]
