# Test 4 of the Environment Agency's benchmarks (Neelz and Pender 2013): a breach floods a flat
# plain. There are no measurements; the reference, found with --data, was computed by LISFLOOD-FP's
# DG2 solver (Shaw and others 2021). Each gauge is compared from when the reference has 5 cm.
title: Flood spreading over a plain
mesh:
  rectangle: {x: [0, 1000], y: [0, 2000], cells: [200, 400], shape: raster}
friction: {manning: 0.05}
boundaries:
  - {at: outline, type: free}
  - {at: west, type: wall}
  - at: {line: [[0, 990], [0, 1010]]}
    type: discharge
    value: [[300, 0], [3600, 20], [14400, 20], [18000, 0]]
time: {end: 5 h}
output:
  gauges:
    - {name: p1, x: 50, y: 1000}
    - {name: p2, x: 100, y: 1000}
    - {name: p3, x: 200, y: 1000}
    - {name: p4, x: 300, y: 1000}
    - {name: p5, x: 400, y: 1000}
    - {name: p6, x: 300, y: 1300}
  gauge_every: 30
expect:
  checks:
    - name: worst difference of depth at point 1, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p1_depth}
      gauge: p1
      field: depth
      during: [900, 18000]
      norm: max
      below: 0.02
    - name: worst difference of depth at point 2, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p2_depth}
      gauge: p2
      field: depth
      during: [1200, 18000]
      norm: max
      below: 0.02
    - name: worst difference of depth at point 3, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p3_depth}
      gauge: p3
      field: depth
      during: [2100, 18000]
      norm: max
      below: 0.02
    - name: worst difference of depth at point 4, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p4_depth}
      gauge: p4
      field: depth
      during: [3000, 18000]
      norm: max
      below: 0.02
    - name: worst difference of depth at point 5, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p5_depth}
      gauge: p5
      field: depth
      during: [3900, 18000]
      norm: max
      below: 0.02
    - name: worst difference of depth at point 6, m
      series: {file: uk_ea_test4/lisflood_dg2_5m_depths.csv, column: p6_depth}
      gauge: p6
      field: depth
      during: [4200, 18000]
      norm: max
      below: 0.02
