# Two rarefactions that leave a dry bed: Toro (2001), as test 4 in Table 2 of Huang, Zhang and Pei
# (2013). The published figures are their Table 3, whose norm is not stated; its sizes fit the root
# of the sum of squares over the number of cells.
title: "Toro's test 4: two rarefactions that leave a dry bed"
mesh:
  rectangle: {x: [0, 50], y: [0, 1], cells: [500, 1], shape: quads}
initial:
  depth: "x < 25 ? 0.1 : 0.1"
  velocity_x: "x < 25 ? -3 : 3"
boundaries: [{at: west, type: free}, {at: east, type: free}]
time: {end: 5}
expect:
  exact:
    riemann: {left: [0.1, -3], right: [0.1, 3], at: 25}
  checks:
    - name: error of depth, HLLC
      error: depth
      norm: root_sum_over_count
      below: 9.82e-05
      published: 9.82e-05
    - name: error of discharge, HLLC
      error: discharge_x
      norm: root_sum_over_count
      below: 3.13e-04
      published: 3.13e-04
    - name: error of depth, Roe
      set: [scheme.flux=roe]
      error: depth
      norm: root_sum_over_count
      below: 9.82e-05
      published: 9.82e-05
    - name: error of discharge, Roe
      set: [scheme.flux=roe]
      error: discharge_x
      norm: root_sum_over_count
      below: 3.13e-04
      published: 3.13e-04
