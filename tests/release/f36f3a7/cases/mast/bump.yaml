# The bump with a jump at a Courant number of 3.6: Arico and Tucciarelli, section 4.2. The jump stands
# at 11.67 m. Beyond two cells from it the depth must be on the right branch.
title: MAST bump
mesh:
  channel: {x: [0, 25], cells: 200}
bed: "max(0, 0.2 - 0.05 * (x - 10)^2)"
initial: {level: 0.33}
boundaries:
  - {at: upstream, type: discharge, value: 0.18}
  - {at: downstream, type: level, value: 0.33}
scheme: {method: mast}
time: {end: 300, step: 0.1}
expect:
  exact:
    steady: {unit_discharge: 0.18, outlet_depth: 0.33}
  checks:
    - {name: "mean error of level, m", error: level}
    - {name: "worst error of level beyond two cells from the jump, m", error: level, norm: max, where: &away "abs(x - 11.666) > 0.25", below: 0.02}
    - {name: worst relative error of discharge there, error: discharge_x, norm: max_relative, where: *away, below: 0.005}
