# An experiment for reportgen, started from a data file.
# To use a block that is commented out, remove the "# " before each of its lines.
title: My experiment
authors: [Your name]

text:
  aim: Say here what you set out to measure.

# Describe each instrument, then add `instrument: sensor` to its columns below.
# instruments:
#   sensor: {{kind: digital, resolution: 0.01}}

# Check each column's unit. Its name, before the colon, is yours to change.
{tables}

{graph}# fits:
#   line:
#     law: {y} = {p} * {x} + {q}
#     parameters: [{p}, {q}]
# results: [{p}]
