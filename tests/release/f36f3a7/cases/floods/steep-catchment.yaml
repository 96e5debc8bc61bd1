# An hour's cloudburst on a small, steep catchment: a DEM from Landlab's examples, found with --data.
# Its relief is 51 m, so free fall would give 31.6 m/s; at that speed the run would take 25300 steps.
title: Storm on a steep catchment
mesh: {raster: mesh_formats/esri_ascii/hugo_site.asc}
friction: {manning: 0.035}
rain: [[0, 100], [3600, 0]]
boundaries: [{at: outline, type: free}]
time: {end: 2 h}
expect:
  checks:
    - {name: "greatest speed, m/s", measure: greatest_speed, below: 31.6}
    - {name: steps, measure: steps, below: 25300}
    - {name: volume error, measure: volume_error, below: 1e-12}
    - name: greatest speed without friction, m/s
      set: &smooth [friction=none]
      measure: greatest_speed
      below: 31.6
    - {name: steps without friction, set: *smooth, measure: steps, below: 25300}
