# Data: G. D'Agostini, Le basi del metodo sperimentale, table 2.5.
# The prose was written for this example.
title: Three series of readings on one spring
course: Physics Laboratory I

text:
  abstract: |
    Three series of readings on the same spring give compatible slopes. Their weighted mean leads to a
    spring constant of {{ k }}.
  aim: |
    To find out whether the slope of a spring’s extension against its load can be reproduced, and to combine
    three measurements of it.
  theory: |
    Above a threshold load the extension is $l = m M + c$, and the spring constant is $k = g/m$. Independent
    measurements of $m$ are best combined with the weights $1/u^2$; the $\chi^2$ about their mean tells whether
    they belong together.
  procedure: |
    The same eight loads were hung from the spring three times over, and its extension was read to the
    millimetre. Each series gets its own line, so that a shift of the zero between series does no harm.
  discussion: |
    The first series lies a millimetre or two below the others, which shows in its intercept but not in its slope.
    One line through all 24 points would have taken that shift for scatter.

    Each weight comes from only six degrees of freedom, so the weights are themselves rough.
  conclusions: |
    The slope is reproducible, and gives $k$ = {{ k }}.
  references:
    - "Data: G. D’Agostini, *Le basi del metodo sperimentale*, table 2.5."

constants:
  g: {value: 9.803 m/s^2, description: local acceleration of gravity}

tables:
  spring:
    description: Extension under each load, in three series
    columns:
      series: {text: true}
      M: {unit: g, description: load}
      l: {unit: mm, description: extension}
    rows: |
      A  300   14
      A  379   32
      A  458   49
      A  536   66
      A  615   85
      A  694  103
      A  773  119
      A  852  137
      B  300   16
      B  379   33
      B  458   51
      B  536   68
      B  615   86
      B  694  103
      B  773  121
      B  852  139
      C  300   16
      C  379   33
      C  458   51
      C  536   69
      C  615   87
      C  694  103
      C  773  121
      C  852  139

fits:
  stretch:
    description: One line for each series
    law: l = m * M + c
    by: series              # m and c become columns, with a row for each series
    parameters: {m: {unit: mm/kg}, c: {unit: mm}}

formulas:
  m_w: {formula: weighted_mean(m), description: mean slope}
  k: {formula: g / m_w, unit: N/m, description: spring constant}
