# The data in free_fall.csv are made up.
title: Free fall, filmed with a phone
authors: [Group 1]
course: Physics Laboratory I

text:
  abstract: |
    We tracked a falling ball in a slow-motion video. Its height follows a parabola, with an acceleration
    of {{ g }}. The data in this example are made up.
  aim: |
    To check that a dense ball falls with constant acceleration, and to measure that acceleration.
  theory: |
    Without air resistance, the height of a falling body is

    $$y = y_0 + v_0 t - \frac{1}{2} g t^2.$$

    The first frame need not show the very moment of release, so we fit $y_0$ and $v_0$ as well as $g$.
  procedure: |
    We dropped a steel ball in front of a metre rule, and filmed it at 120 frames a second from three metres
    away. An app tracked the ball, and exported its height in every frame. The rule, which sets the scale of
    the picture, stood within about a centimetre of the plane of the fall.
  discussion: |
    The residuals scatter evenly by about 1.5 mm, roughly one pixel. They show no sign of air resistance.

    The many frames make the statistical uncertainty small. The scale of the picture matters more, and filming
    more frames would not improve it: the rule should stand exactly in the plane of the fall, or the phone further away.
  conclusions: |
    The ball falls with the constant acceleration {{ g }}, compatible with the local value.

instruments:
  video: {kind: digital, resolution: 1 mm, scale: 0.4%}

tables:
  track:
    description: The ball’s height in each frame
    file: free_fall.csv     # units come from the file's header
    columns:
      t: {from: Time, description: time}
      y: {from: Height, instrument: video, description: height}

fits:
  fall:
    description: Height against time
    law: y = y0 + v0 * t - g * t^2 / 2
    parameters:
      y0: {description: initial height}
      v0: {description: initial velocity}
      g: {description: acceleration, expected: 9.81 m/s^2}

results: [g]
