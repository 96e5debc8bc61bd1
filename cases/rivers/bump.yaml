# Steady flow over a bump in its three regimes: test 4 of Catella, Paris and Solari (2008).
# The limits are for a jump that is a cell out; for second order, the square of a cell over the
# bump's half length times the dip of the surface, spread over the channel; and for supercritical
# flow that is half a cell out.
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
    - {name: "with a jump: mean error of level, m", error: level, below: 7.2e-4, paper: catella, as_printed: [scheme.assignment=printed]}
    - {name: "with a jump: worst relative error of discharge", error: discharge_x, norm: max_relative, below: 1e-6, paper: catella, as_printed: [scheme.assignment=printed]}
    - {name: "with a jump, Courant number 0.1: mean error of level, m", set: [scheme.cfl=0.1, time.end=200], error: level, below: 7.2e-4, paper: catella, as_printed: [scheme.assignment=printed]}
    - name: "subcritical: mean error of level, m"
      set: &subcritical [initial.level=2, boundaries.0.value=4.42, boundaries.1.value=2,
                         "expect.exact.steady={unit_discharge: 4.42, outlet_depth: 2}"]
      error: level
      below: 3.7e-5
      paper: catella
      as_printed: [scheme.assignment=printed]
    - {name: "subcritical: worst relative error of discharge", set: *subcritical, error: discharge_x, norm: max_relative, below: 1e-6}
    - name: "transcritical: mean error of level, m"
      set: &transcritical [initial.level=0.66, boundaries.0.value=1.53, boundaries.1.value=0.66,
                           "expect.exact.steady={unit_discharge: 1.53, outlet_depth: 0.66}"]
      error: level
      below: 4.3e-4
      paper: catella
      as_printed: [scheme.assignment=printed]
    - {name: "transcritical: worst relative error of discharge", set: *transcritical, error: discharge_x, norm: max_relative, below: 1e-6}
