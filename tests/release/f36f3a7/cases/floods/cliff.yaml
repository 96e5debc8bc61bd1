# A film of 1 mm slides without friction off a gentle slope and over a cliff 10 m high. No water can
# be faster than free fall over the whole 11 m, 14.7 m/s. At that speed 60 s take 980 steps on the
# raster and 4,700 on the triangles.
title: Film over a cliff
mesh:
  rectangle: {x: [0, 100], y: [0, 4], cells: [100, 4], shape: raster}
bed: "x < 50.1 ? 11 - 0.02 * x : 0"
initial: {depth: "x < 50 ? 0.001 : 0"}
boundaries: [{at: east, type: free}]
time: {end: 60}
expect:
  checks:
    - {name: "greatest speed on the raster, m/s", measure: greatest_speed, below: 14.7}
    - {name: steps on the raster, measure: steps, below: 980}
    - name: greatest speed on triangles, m/s
      set: &triangles [mesh.rectangle.shape=triangles]
      measure: greatest_speed
      below: 14.7
    - {name: steps on triangles, set: *triangles, measure: steps, below: 4700}
