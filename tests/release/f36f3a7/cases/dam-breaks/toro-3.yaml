# A dam break on a dry bed: Toro (2001), as test 3 in Table 2 of Huang, Zhang and Pei
# (2013). The published figures are their Table 3, whose norm is not stated; its sizes fit the root
# of the sum of squares over the number of cells.
title: "Toro's test 3: a dam break on a dry bed"
mesh:
  rectangle: {x: [0, 50], y: [0, 1], cells: [500, 1], shape: quads}
initial:
  depth: "x < 20 ? 1 : 0"
  velocity_x: "x < 20 ? 0 : 0"
boundaries: [{at: west, type: free}, {at: east, type: free}]
time: {end: 4}
expect:
  exact:
    riemann: {left: [1, 0], right: [0, 0], at: 20}
  checks:
    - name: error of depth, HLLC
      error: depth
      norm: root_sum_over_count
      below: 4.02e-04
      published: 4.02e-04
    - name: error of discharge, HLLC
      error: discharge_x
      norm: root_sum_over_count
      below: 6.79e-04
      published: 6.79e-04
    - name: error of depth, Roe
      set: [scheme.flux=roe]
      error: depth
      norm: root_sum_over_count
      below: 4.02e-04
      published: 4.02e-04
    - name: error of discharge, Roe
      set: [scheme.flux=roe]
      error: discharge_x
      norm: root_sum_over_count
      below: 6.79e-04
      published: 6.79e-04
