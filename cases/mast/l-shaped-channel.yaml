# The dam break in an L-shaped channel of Soares Frazao and others (1999), over a dry and a wet bed,
# as in Arico and Tucciarelli, section 6.2. Their text gives the tank and the gauges; the channel,
# 0.495 m wide, is laid along the gauges. No measured series is at hand, so it is compared with the
# Godunov method and not with measurements. The limit is 5% of the head, for a method of first order
# beside one of second at a bore.
title: MAST L-shaped channel
mesh:
  rectangle: {x: [0, 6.805], y: [0.012, 3.848], cells: [110, 62], shape: triangles}
  within: "(x < 2.41 && y < 2.425) || (y > 0.445 && (y < 0.94 || x > 6.31))"
bed: "x < 2.39 ? -0.33 : 0"
friction: {manning: 0.0095}
initial:
  level:
    - {value: 0}
    - {value: 0.2, where: "x < 2.41"}
boundaries: [{at: north, type: free}]
scheme: {method: mast}
time: {end: 40, step: 0.01}
output:
  every: 2
  gauges:
    - {name: G1, x: 1.19, y: 1.2}
    - {name: G2, x: 2.74, y: 0.69}
    - {name: G3, x: 4.24, y: 0.69}
    - {name: G4, x: 5.74, y: 0.69}
    - {name: G5, x: 6.56, y: 1.51}
    - {name: G6, x: 6.56, y: 3.01}
  gauge_every: 0.1
expect:
  checks:
    - {name: "dry: depth at G1 less Godunov's, rms, m", series: depth, gauge: G1, against: &godunov [scheme.method=godunov, "time={end: 40}"], below: 0.01}
    - {name: "dry: depth at G2 less Godunov's, rms, m", series: depth, gauge: G2, against: *godunov, below: 0.01}
    - {name: "dry: depth at G3 less Godunov's, rms, m", series: depth, gauge: G3, against: *godunov, below: 0.01}
    - {name: "dry: depth at G4 less Godunov's, rms, m", series: depth, gauge: G4, against: *godunov, below: 0.01}
    - {name: "dry: depth at G5 less Godunov's, rms, m", series: depth, gauge: G5, against: *godunov, below: 0.01}
    - {name: "dry: depth at G6 less Godunov's, rms, m", series: depth, gauge: G6, against: *godunov, below: 0.01}
    - {name: "wet: depth at G1 less Godunov's, rms, m", set: &wet [initial.level.0.value=0.01], series: depth, gauge: G1, against: *godunov, below: 0.01}
    - {name: "wet: depth at G2 less Godunov's, rms, m", set: *wet, series: depth, gauge: G2, against: *godunov, below: 0.01}
    - {name: "wet: depth at G3 less Godunov's, rms, m", set: *wet, series: depth, gauge: G3, against: *godunov, below: 0.01}
    - {name: "wet: depth at G4 less Godunov's, rms, m", set: *wet, series: depth, gauge: G4, against: *godunov, below: 0.01}
    - {name: "wet: depth at G5 less Godunov's, rms, m", set: *wet, series: depth, gauge: G5, against: *godunov, below: 0.01}
    - {name: "wet: depth at G6 less Godunov's, rms, m", set: *wet, series: depth, gauge: G6, against: *godunov, below: 0.01}
    - {name: volume error, measure: volume_error, below: 1e-11}
    - {name: water made by clamping, measure: clamped_volume, below: 1e-14}
