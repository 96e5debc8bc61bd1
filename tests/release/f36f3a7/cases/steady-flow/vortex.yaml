# A smooth vortex in which the slope of the surface balances the centrifugal force, so that it
# stands for ever. It gives the order of accuracy.
title: Steady vortex
mesh:
  rectangle: {x: [-5, 5], y: [-5, 5], cells: [120, 120], shape: irregular}
initial: &vortex
  depth: "1 - exp(1 - x^2 - y^2) / (2 * 9.81)"
  velocity_x: "-y * exp((1 - x^2 - y^2) / 2)"
  velocity_y: "x * exp((1 - x^2 - y^2) / 2)"
time: {end: 2}
expect:
  exact: *vortex
  checks:
    - name: order of depth, irregular triangles
      order: depth
      against: &coarse ["mesh.rectangle.cells=[60, 60]"]
      above: 1.8
    - {name: "order of velocity, irregular triangles", order: velocity_x, against: *coarse, above: 1.8}
    - name: order of depth, quadrilaterals
      set: &quads [mesh.rectangle.shape=quads]
      order: depth
      against: *coarse
      above: 1.8
    - name: order of velocity, quadrilaterals
      set: *quads
      order: velocity_x
      against: *coarse
      above: 1.8
    - {name: "mean error of velocity, m/s", error: velocity_x}
