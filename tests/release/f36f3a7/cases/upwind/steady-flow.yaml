# Moving steady states: uniform flow down a slope, and the subcritical channel of MacDonald and others
# (1997). Upwinded friction keeps every cell's discharge, and pointwise friction does not, as in Fig. 6
# of Murillo, Garcia-Navarro and Burguete.
title: Steady flow with upwinded sources
mesh:
  channel: {x: [0, 1000], cells: 200}
bed:
  macdonald:
    depth: &depth "(4 / 9.81)^(1/3) * (1 + 0.5 * exp(-16 * (x / 1000 - 0.5)^2))"
    unit_discharge: 2
    manning: 0.033
friction: {manning: 0.033}
initial: {depth: 1}
boundaries:
  - {at: upstream, type: discharge, value: 2}
  - {at: downstream, type: level, value: 0.748324}
scheme: {method: roe-upwind}
time: {end: 8000}
expect:
  exact: {discharge: 2, depth: *depth}
  checks:
    - {name: "MacDonald: relative error of depth", error: depth, norm: relative, below: 0.005}
    - {name: "MacDonald: worst relative error of discharge", error: discharge, norm: max_relative, below: 1e-10}
    - {name: "the same with pointwise friction", set: [scheme.friction=pointwise], error: discharge, norm: max_relative, above: 1e-3}
    - name: "uniform flow: worst relative error of discharge"
      set: &uniform ["bed=0.002 * (1000 - x)", "boundaries.1={at: downstream, type: normal, slope: 0.002}",
                     "expect.exact.depth=(0.033 * 2 / sqrt(0.002))^0.6", time.end=20000]
      error: discharge
      norm: max_relative
      below: 1e-10
    - {name: "uniform flow: worst relative error of depth", set: *uniform, error: depth, norm: max_relative, below: 1e-9}
