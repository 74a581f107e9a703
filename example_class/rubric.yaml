# A rubric for the made-up class in download/ and late/, which are laid out as Moodle's downloads are.
# See docs/instructors.md.
title: The simple pendulum

conventions: {digits: 2}

instruments:
  stopwatch: {kind: digital, resolution: 0.01 s}

formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 * L / T^2, unit: m/s^2}

quantities:
  t10:
    aliases: [t]
    instrument: stopwatch
    readings: {at_least: 5}
  T:
    claim: {points: 2}
  g:
    claim: {points: 4, unit: m/s^2}
    formula: {points: 2}
    reference: {value: 9.803 m/s^2, within: 3}
    uncertainty: {at_most: 2%}

excluded: {at_most: 1}
sections: {required: [aim, conclusions]}
manual: {discussion: 2}
