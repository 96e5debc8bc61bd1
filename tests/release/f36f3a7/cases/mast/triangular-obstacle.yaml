# The dam break of ../laboratory/triangular-obstacle.yaml by MAST in one dimension, at a Courant
# number of 3. The records are noisy, so the errors are reported without limits.
title: MAST triangular obstacle
mesh:
  channel: {x: [0, 38], cells: 760}
bed: "max(0, 0.4 - 0.4 * abs(x - 28.5) / 3)"
friction: {manning: 0.0125}
initial:
  level: [{value: 0.75, where: "x < 15.5"}]
boundaries: [{at: downstream, type: free}]
scheme: {method: mast}
time: {end: 90}
output:
  gauges:
    - {name: G2, chainage: 17.5}
    - {name: G4, chainage: 19.5}
    - {name: G8, chainage: 23.5}
    - {name: G10, chainage: 25.5}
    - {name: G11, chainage: 26.5}
    - {name: G13, chainage: 28.5}
    - {name: G20, chainage: 35.5}
  gauge_every: 0.1
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-12}
    - name: root-mean-square error of depth at G2, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G2}
      gauge: G2
      field: depth
    - name: root-mean-square error of depth at G4, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G4}
      gauge: G4
      field: depth
    - name: root-mean-square error of depth at G8, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G8}
      gauge: G8
      field: depth
    - name: root-mean-square error of depth at G10, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G10}
      gauge: G10
      field: depth
    - name: root-mean-square error of depth at G11, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G11}
      gauge: G11
      field: depth
    - name: root-mean-square error of depth at G13, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G13}
      gauge: G13
      field: depth
    - name: root-mean-square error of depth at G20, m
      series: {file: triangular_obstacle/gauge_depths.csv, column: G20}
      gauge: G20
      field: depth
