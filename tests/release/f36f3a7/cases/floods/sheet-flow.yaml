# Rain on a rough plane, in a film thinner than the drop across a cell. Away from the ends the
# steady depth is the kinematic one, (n rain x / sqrt(slope))^(3/5), and the outflow is the rain:
# 22 mm/h on 300 m by 12 m, or 0.022 m3/s.
title: Sheet flow
mesh:
  rectangle: {x: [0, 300], y: [0, 12], cells: [100, 4], shape: raster}
bed: "0.015 * (300 - x)"
friction: {manning: 0.12}
rain: 22
boundaries: [{at: east, type: free}]
time: {end: 4 h}
output:
  lines: [{name: foot, line: [[300, 0], [300, 12]]}]
expect:
  exact:
    depth: "(0.12 * 22 / 3.6e6 * x / sqrt(bed / (300 - x)))^0.6"
  checks:
    - name: worst relative error of depth, raster, slope 0.015
      set: &raster-0015 [mesh.rectangle.shape=raster, "bed=0.015 * (300 - x)"]
      error: depth
      norm: max_relative
      where: "x > 30 && x < 270"
      below: 0.03
    - name: outflow, raster, slope 0.015, m3/s
      set: *raster-0015
      measure: discharge
      of: foot
      above: 0.021978
      below: 0.022022
    - name: worst relative error of depth, raster, slope 0.3
      set: &raster-03 [mesh.rectangle.shape=raster, "bed=0.3 * (300 - x)"]
      error: depth
      norm: max_relative
      where: "x > 30 && x < 270"
      below: 0.03
    - name: outflow, raster, slope 0.3, m3/s
      set: *raster-03
      measure: discharge
      of: foot
      above: 0.021978
      below: 0.022022
    - name: worst relative error of depth, triangles, slope 0.015
      set: &triangles-0015 [mesh.rectangle.shape=triangles, "bed=0.015 * (300 - x)"]
      error: depth
      norm: max_relative
      where: "x > 30 && x < 270"
      below: 0.03
    - name: outflow, triangles, slope 0.015, m3/s
      set: *triangles-0015
      measure: discharge
      of: foot
      above: 0.021978
      below: 0.022022
    - name: worst relative error of depth, triangles, slope 0.3
      set: &triangles-03 [mesh.rectangle.shape=triangles, "bed=0.3 * (300 - x)"]
      error: depth
      norm: max_relative
      where: "x > 30 && x < 270"
      below: 0.03
    - name: outflow, triangles, slope 0.3, m3/s
      set: *triangles-03
      measure: discharge
      of: foot
      above: 0.021978
      below: 0.022022
