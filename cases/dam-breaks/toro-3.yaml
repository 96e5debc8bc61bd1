# A dam break on a dry bed: Toro (2001), as test 3 in Table 2 of Huang, Zhang and Pei
# (2013). The published figures are their Table 3, whose norm is not stated; its sizes fit the root
# of the sum of squares over the number of cells. The limits are a third of them.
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
    - name: error of depth, m (HLLC)
      error: depth
      norm: root_sum_over_count
      below: 1.3e-4
      paper: huang
      published: 4.02e-04
      as_printed: &huang
        [scheme.limiter=wbap, scheme.stepping=rk4, scheme.cfl=0.45, scheme.precision=single]
    - name: error of discharge, m2/s (HLLC)
      error: discharge_x
      norm: root_sum_over_count
      below: 2.3e-4
      paper: huang
      published: 6.79e-04
      as_printed: *huang
    - name: error of depth, m (Roe)
      set: [scheme.flux=roe]
      error: depth
      norm: root_sum_over_count
      below: 1.3e-4
    - name: error of discharge, m2/s (Roe)
      set: [scheme.flux=roe]
      error: discharge_x
      norm: root_sum_over_count
      below: 2.3e-4
