# Water runs through a slot in a dam and spreads over a platform: the experiment in Table 4 of
# Begnudelli and Sanders (2006), whose measured areas are the published figures here.
#
# The text gives the reservoir, the platform, the depth and the friction, but not the slot. Its
# floor of 0.2 m, its sides of 1 in 1 and the dam's thickness of 0.1 m are assumed, and the areas
# depend on them. So they are reported without limits, and are no validation.
title: Trapezoidal breach
mesh:
  rectangle: {x: [-2.1, 2], y: [-3.5, 3.5], cells: [82, 140], shape: quads}
bed:
  - {value: "min(0.3, max(0, abs(y) - 0.1))", where: "x > -0.11 && x < -0.01"}
friction: {manning: 0.01}
initial:
  level: [{value: 0.2, where: "x < -0.1"}]
boundaries: [{at: east, type: free}]
time: {end: 2.78}
output: {arrival_depth: 0.001}
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-13}
    - name: wetted area at 0.66 s, m2
      set: [time.end=0.66]
      measure: flooded_area
      where: "x > 0"
      published: 0.98
    - name: wetted area at 1.02 s, m2
      set: [time.end=1.02]
      measure: flooded_area
      where: "x > 0"
      published: 2.10
    - name: wetted area at 1.37 s, m2
      set: [time.end=1.37]
      measure: flooded_area
      where: "x > 0"
      published: 3.71
    - name: wetted area at 1.71 s, m2
      set: [time.end=1.71]
      measure: flooded_area
      where: "x > 0"
      published: 5.58
    - name: wetted area at 2.08 s, m2
      set: [time.end=2.08]
      measure: flooded_area
      where: "x > 0"
      published: 8.25
    - name: wetted area at 2.44 s, m2
      set: [time.end=2.44]
      measure: flooded_area
      where: "x > 0"
      published: 10.70
    - name: wetted area at 2.78 s, m2
      set: [time.end=2.78]
      measure: flooded_area
      where: "x > 0"
      published: 13.05
