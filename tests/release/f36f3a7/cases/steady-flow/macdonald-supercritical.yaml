# Steady supercritical flow with friction, on the bed that gives it a chosen depth: MacDonald,
# Baines, Nichols and Samuels (1997), with the numbers of SWASHES (Delestre and others 2013). The
# channel starts dry.
title: MacDonald's supercritical channel
mesh:
  rectangle: {x: [0, 1000], y: [0, 10], cells: [200, 2], shape: irregular}
bed:
  macdonald:
    depth: &depth >-
      (4 / 9.81)^(1/3) * (1 - 0.2 * exp(-36 * (x / 1000 - 0.5)^2))
    unit_discharge: 2.5
    manning: 0.04
friction: {manning: 0.04}
boundaries:
  - {at: west, type: discharge, value: 25, depth: 0.741514}
  - {at: east, type: free}
time: {end: 3000}
expect:
  exact: {depth: *depth, discharge_x: 2.5}
  checks:
    - {name: relative error of depth, error: depth, norm: relative, below: 0.002}
    - {name: relative error of discharge, error: discharge_x, norm: relative, below: 0.002}
    - {name: volume error, measure: volume_error, below: 1e-12}
