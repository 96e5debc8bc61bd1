# A dam break over three cones, of which the flood drowns two and parts round the third.
# Kawahara and Umetsu (1986), with the geometry of Begnudelli and Sanders (2006) and the friction of
# Huang, Zhang and Pei (2013).
title: Dam break over three mounds
mesh:
  rectangle: {x: [0, 75], y: [0, 30], cells: [150, 60], shape: triangles}
bed: >-
  max(0, 1 - sqrt((x - 30)^2 + (y - 6)^2) / 8,
         1 - sqrt((x - 30)^2 + (y - 24)^2) / 8,
         3 - 0.3 * sqrt((x - 47.5)^2 + (y - 15)^2))
friction: {manning: 0.018}
initial:
  level:
    - {value: 1.875, where: "x < 16"}
scalars:
  - {name: uniform, initial: 1}
  - {name: dye, initial: "y > 15"}
time: {end: 30}
output:
  every: 1
  gauges:
    - {name: toe, x: 36, y: 15}
    - {name: lee, x: 62, y: 15}
  gauge_every: 0.1
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-13, published: 1e-15}
    - {name: "least depth, m", measure: least_depth, above: 0}
    - {name: mass error of the dye, measure: mass_error, of: dye, below: 1e-13, published: 1e-15}
    - {name: dye beyond its first range, measure: overshoot, of: dye, below: 1e-14}
    - name: departure of a uniform scalar
      measure: overshoot
      of: uniform
      below: 1e-10
      published: 2e-3
