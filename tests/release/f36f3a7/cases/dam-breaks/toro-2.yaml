# Two rarefactions and a nearly dry bed: Toro (2001), as test 2 in Table 2 of Huang, Zhang and Pei
# (2013). The published figures are their Table 3, whose norm is not stated; its sizes fit the root
# of the sum of squares over the number of cells.
title: "Toro's test 2: two rarefactions and a nearly dry bed"
mesh:
  rectangle: {x: [0, 50], y: [0, 1], cells: [500, 1], shape: quads}
initial:
  depth: "x < 25 ? 1 : 1"
  velocity_x: "x < 25 ? -5 : 5"
boundaries: [{at: west, type: free}, {at: east, type: free}]
time: {end: 2.5}
expect:
  exact:
    riemann: {left: [1, -5], right: [1, 5], at: 25}
  checks:
    - name: error of depth, HLLC
      error: depth
      norm: root_sum_over_count
      below: 7.53e-04
      published: 7.53e-04
    - name: error of discharge, HLLC
      error: discharge_x
      norm: root_sum_over_count
      below: 4.58e-03
      published: 4.58e-03
    - name: error of depth, Roe
      set: [scheme.flux=roe]
      error: depth
      norm: root_sum_over_count
      below: 7.53e-04
      published: 7.53e-04
    - name: error of discharge, Roe
      set: [scheme.flux=roe]
      error: discharge_x
      norm: root_sum_over_count
      below: 4.58e-03
      published: 4.58e-03
