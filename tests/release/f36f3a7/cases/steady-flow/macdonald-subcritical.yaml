# Steady subcritical flow with friction, on the bed that gives it a chosen depth: MacDonald,
# Baines, Nichols and Samuels (1997), with the numbers of SWASHES (Delestre and others 2013). The
# channel starts dry.
title: MacDonald's subcritical channel
mesh:
  rectangle: {x: [0, 1000], y: [0, 10], cells: [200, 2], shape: irregular}
bed:
  macdonald:
    depth: &depth >-
      (4 / 9.81)^(1/3) * (1 + 0.5 * exp(-16 * (x / 1000 - 0.5)^2))
    unit_discharge: 2
    manning: 0.033
friction: {manning: 0.033}
boundaries:
  - {at: west, type: discharge, value: 20}
  - {at: east, type: level, value: 0.748324}
time: {end: 3000}
expect:
  exact: {depth: *depth, discharge_x: 2}
  checks:
    - {name: relative error of depth, error: depth, norm: relative, below: 0.002}
    - {name: relative error of discharge, error: discharge_x, norm: relative, below: 0.002}
    - {name: volume error, measure: volume_error, below: 1e-12}
