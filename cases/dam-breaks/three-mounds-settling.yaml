# The flood of three-mounds.yaml until it has settled, on 5,100 triangles: Huang, Zhang and Pei
# (2013), section 5.3. They give no figures, but say that the small cones are drowned and dry again,
# that the top of the tall one stays dry, and that the water is steady after 300 s. At rest, its
# 900 m3 would stand at 0.511 m.
title: Dam break over three mounds, until it settles
mesh:
  rectangle: {x: [0, 75], y: [0, 30], cells: [75, 34], shape: irregular}
bed: >-
  max(0, 1 - sqrt((x - 30)^2 + (y - 6)^2) / 8,
         1 - sqrt((x - 30)^2 + (y - 24)^2) / 8,
         3 - 0.3 * sqrt((x - 47.5)^2 + (y - 15)^2))
friction: {manning: 0.018}
initial:
  level: [{value: 1.875, where: "x < 16"}]
time: {end: 300}
expect:
  exact: {level: "max(bed, 0.511)"}
  checks:
    - name: volume error
      measure: volume_error
      below: 1e-13
      paper: huang
      as_printed: &huang [scheme.limiter=wbap, scheme.stepping=rk4, scheme.cfl=0.45]
    - {name: water made by clamping, measure: clamped_volume, below: 1e-14}
    - name: area flooded within 2 m of the tall cone's top, m2
      measure: flooded_area
      where: {circle: [47.5, 15, 2]}
      below: 0
      paper: huang
      published: 0
      as_printed: *huang
    # The circle has 3.1 m2; its cells may have a fifth less.
    - name: area flooded within 1 m of a small cone's top, m2
      measure: flooded_area
      where: {circle: [30, 6, 1]}
      above: 2.5
      paper: huang
      as_printed: *huang
    - name: mean departure from the level at rest, m
      error: level
      where: "bed < 0.2"
      paper: huang
      as_printed: *huang
