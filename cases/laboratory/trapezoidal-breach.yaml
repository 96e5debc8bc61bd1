# Water runs through a slot in a dam and spreads over a platform: the experiment in Table 4 of
# Begnudelli and Sanders (2006). The published figures are their model's.
#
# The text makes the platform 7 m wide and 2 m long. That cannot be: the front passes 2 m within
# 1.4 s, yet the measured area grows unchecked to 13 of its 14 m2. Here it is 7 m long, and the
# water does not reach its end.
#
# The text does not give the slot. Its sides of 1 in 1 and the dam's thickness of 0.1 m are assumed.
# Its floor of 0.4 m is the tenth of a metre that best fits the first measured area. So the areas
# are reported without limits, and only their growth says anything about the scheme.
title: Trapezoidal breach
mesh:
  rectangle: {x: [-2.1, 7], y: [-3.5, 3.5], cells: [182, 140], shape: quads}
bed:
  - {value: "min(0.3, max(0, abs(y) - 0.2))", where: "x > -0.11 && x < -0.01"}
friction: {manning: 0.01}
initial:
  level: [{value: 0.2, where: "x < -0.1"}]
boundaries: [{at: east, type: free}]
time: {end: 2.78}
output: {arrival_depth: 0.001}
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-13}
    - name: wetted area at 0.66 s, m2 (measured 0.98)
      set: [time.end=0.66]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 0.99
      as_printed: &best [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices]
    - name: wetted area at 1.02 s, m2 (measured 2.10)
      set: [time.end=1.02]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 2.12
      as_printed: *best
    - name: wetted area at 1.37 s, m2 (measured 3.71)
      set: [time.end=1.37]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 3.6
      as_printed: *best
    - name: wetted area at 1.71 s, m2 (measured 5.58)
      set: [time.end=1.71]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 5.43
      as_printed: *best
    - name: wetted area at 2.08 s, m2 (measured 8.25)
      set: [time.end=2.08]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 7.71
      as_printed: *best
    - name: wetted area at 2.44 s, m2 (measured 10.70)
      set: [time.end=2.44]
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 10.21
      as_printed: *best
    - name: wetted area at 2.78 s, m2 (measured 13.05)
      measure: flooded_area
      where: "x > 0"
      paper: begnudelli
      published: 12.54
      as_printed: *best
