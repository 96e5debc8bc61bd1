# Steady flow over a bump in its three regimes: test 4 of Catella, Paris and Solari (2008).
title: Bump in a channel
mesh:
  channel: {x: [0, 25], cells: 250}
bed: "max(0, 0.2 - 0.05 * (x - 10)^2)"
initial: {level: 0.33}
boundaries:
  - {at: upstream, type: discharge, value: 0.18}
  - {at: downstream, type: level, value: 0.33}
time: {end: 1000}
expect:
  exact:
    steady: {unit_discharge: 0.18, outlet_depth: 0.33}
  checks:
    - {name: "with a jump: mean error of level, m", error: level, below: 1e-3}
    - {name: "with a jump: worst relative error of discharge", error: discharge_x, norm: max_relative, below: 1e-6}
    - name: "subcritical: mean error of level, m"
      set: &subcritical [initial.level=2, boundaries.0.value=4.42, boundaries.1.value=2,
                         "expect.exact.steady={unit_discharge: 4.42, outlet_depth: 2}"]
      error: level
      below: 1e-3
    - {name: "subcritical: worst relative error of discharge", set: *subcritical, error: discharge_x, norm: max_relative, below: 1e-6}
    - name: "transcritical: mean error of level, m"
      set: &transcritical [initial.level=0.66, boundaries.0.value=1.53, boundaries.1.value=0.66,
                           "expect.exact.steady={unit_discharge: 1.53, outlet_depth: 0.66}"]
      error: level
      below: 1e-3
    - {name: "transcritical: worst relative error of discharge", set: *transcritical, error: discharge_x, norm: max_relative, below: 1e-6}
