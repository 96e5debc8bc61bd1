# Water at rest round a hump that stands out of it: Huang, Zhang and Pei (2013), section 5.1.
title: Still water round an island
mesh:
  rectangle: {x: [0, 1], y: [0, 1], cells: [20, 20], shape: triangles}
bed: "max(0, 0.25 - 4.8 * ((x - 0.5)^2 + (y - 0.5)^2))"
initial: {level: 0.2}
time: {end: 70}
expect:
  checks:
    - {name: steps, measure: steps, above: 10000}
    - {name: "greatest speed, m/s", measure: greatest_speed, below: 1e-12}
    - name: greatest speed in single precision, m/s
      set: [scheme.precision=single]
      measure: greatest_speed
      below: 1e-12
