# A slow eddy in a box with slippery walls keeps its shape and decays as exp(-2 nu k^2 t) (Taylor
# and Green 1937). The viscosity is high enough that it, not the waves, limits the step.
title: Viscous decay of an eddy
mesh:
  rectangle: {x: [0, 100], y: [0, 100], cells: [32, 32], shape: irregular}
initial:
  depth: 10
  velocity_x: "0.01 * sin(pi * x / 100) * cos(pi * y / 100)"
  velocity_y: "-0.01 * cos(pi * x / 100) * sin(pi * y / 100)"
physics: {eddy_viscosity: 20}
time: {end: 25}
expect:
  exact:
    velocity_x: "0.01 * sin(pi * x / 100) * cos(pi * y / 100) * exp(-2 * 20 * (pi / 100)^2 * t)"
  checks:
    - {name: relative error of velocity, error: velocity_x, norm: relative, below: 0.01}
