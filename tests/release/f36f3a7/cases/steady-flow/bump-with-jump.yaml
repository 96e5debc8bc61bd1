# Flow over a bump that turns supercritical on the crest and jumps back: Begnudelli and Sanders
# (2006), Eq. 43, on 4,000 triangles. The published figures are the best of their Table 1.
title: Bump with a hydraulic jump
mesh:
  rectangle: {x: [0, 25], y: [0, 1], cells: [200, 5], shape: triangles}
bed: "max(0, 0.2 - 0.05 * (x - 10)^2)"
initial: {level: 0.33}
boundaries:
  - {at: west, type: discharge, value: 0.18}
  - {at: east, type: level, value: 0.33}
time: {end: 500}
expect:
  exact:
    steady: {unit_discharge: 0.18, outlet_depth: 0.33}
  checks:
    - {name: "mean error of level, m", error: level, below: 5.6e-4, published: 5.56e-4}
    - {name: "mean error of discharge, m2/s", error: discharge_x, below: 2.5e-3, published: 2.46e-3}
