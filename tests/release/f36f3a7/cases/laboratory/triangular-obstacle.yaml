# A dam break over a triangular sill in a flume, from the CADAM project; the experiment is usually
# credited to the Universite Libre de Bruxelles. The records are found with --data. They are noisy,
# so the errors are reported without limits. Gauge Gn stands n metres from the dam.
title: Triangular obstacle
mesh:
  rectangle: {x: [0, 38], y: [0, 1], cells: [760, 1], shape: quads}
bed: "max(0, 0.4 - 0.4 * abs(x - 28.5) / 3)"
friction: {manning: 0.0125}
initial:
  level: [{value: 0.75, where: "x < 15.5"}]
boundaries: [{at: east, type: free}]
time: {end: 90}
output:
  gauges:
    - {name: G2, x: 17.5, y: 0.5}
    - {name: G4, x: 19.5, y: 0.5}
    - {name: G8, x: 23.5, y: 0.5}
    - {name: G10, x: 25.5, y: 0.5}
    - {name: G11, x: 26.5, y: 0.5}
    - {name: G13, x: 28.5, y: 0.5}
    - {name: G20, x: 35.5, y: 0.5}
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
