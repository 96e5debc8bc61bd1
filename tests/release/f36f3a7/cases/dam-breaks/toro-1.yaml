# A critical rarefaction and a shock: Toro (2001), as test 1 in Table 2 of Huang, Zhang and Pei
# (2013). The published figures are their Table 3, whose norm is not stated; its sizes fit the root
# of the sum of squares over the number of cells.
#
# The shock decides this norm. The limits are its jumps, 0.51 m and 2.36 m2/s, in one cell of 500.
# The published error of discharge, less than that of depth, cannot come from a captured shock.
title: "Toro's test 1: a critical rarefaction and a shock"
mesh:
  rectangle: {x: [0, 50], y: [0, 1], cells: [500, 1], shape: quads}
initial:
  depth: "x < 10 ? 1 : 0.1"
  velocity_x: "x < 10 ? 2.5 : 0"
boundaries: [{at: west, type: free}, {at: east, type: free}]
time: {end: 7}
expect:
  exact:
    riemann: {left: [1, 2.5], right: [0.1, 0], at: 10}
  checks:
    - name: error of depth, HLLC
      error: depth
      norm: root_sum_over_count
      below: 1e-3
      published: 2.95e-04
    - name: error of discharge, HLLC
      error: discharge_x
      norm: root_sum_over_count
      below: 4.7e-3
      published: 2.53e-04
    - name: error of depth, Roe
      set: [scheme.flux=roe]
      error: depth
      norm: root_sum_over_count
      below: 1e-3
      published: 2.95e-04
    - name: error of discharge, Roe
      set: [scheme.flux=roe]
      error: discharge_x
      norm: root_sum_over_count
      below: 4.7e-3
      published: 2.53e-04
