# A uniform current on a rotating plane turns to the right at the Coriolis frequency, and keeps its
# speed. The run lasts a turn and a quarter.
title: Inertial rotation
mesh:
  rectangle: {x: [0, 50000], y: [0, 50000], cells: [8, 8], shape: irregular}
initial: {depth: 10, velocity_x: 1}
physics: {coriolis: 1e-4}
boundaries:
  - {at: west, type: free}
  - {at: east, type: free}
  - {at: south, type: free}
  - {at: north, type: free}
time: {end: 78540}
expect:
  exact: {velocity_x: "cos(1e-4 * t)", velocity_y: "-sin(1e-4 * t)"}
  checks:
    - {name: "greatest error of velocity x, m/s", error: velocity_x, norm: max, below: 1e-3}
    - {name: "greatest error of velocity y, m/s", error: velocity_y, norm: max, below: 1e-3}
