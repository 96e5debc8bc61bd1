# A steady wind tilts a closed lake until g h dh/dx equals the stress over the density, here
# 1.225e-3 * 2e-3 * 20^2 = 9.8e-4 m2/s2. Then h^2 is linear in x, and its constant, 4.000832 m2,
# keeps the volume. Viscosity only damps the seiche.
title: Wind set-up
mesh:
  rectangle: {x: [-1000, 1000], y: [0, 200], cells: [40, 4], shape: irregular}
initial: {depth: 2}
physics: {wind: [20, 0], wind_drag: 0.002, eddy_viscosity: 200}
time: {end: 8 h}
expect:
  exact: {depth: "sqrt(4.000832 + 2 * 9.8e-4 / 9.81 * x)"}
  checks:
    - {name: "mean error of depth, m, in a set-up of 0.1 m", error: depth, below: 1e-4}
