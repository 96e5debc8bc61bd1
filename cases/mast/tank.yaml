# The tank of Fraccarollo and Toro (1995), flat and at 7%, on as many triangles and with the same step
# as Arico and Tucciarelli, section 6.1. No measured series is at hand, so it is compared with the
# Godunov method and not with measurements. The limit is 2% of the head, for a method of first order
# beside one of second. It is a third of that at D, in the thin water below the dam.
title: MAST tank
mesh:
  rectangle: {x: [0, 3], y: [0, 2], cells: [54, 40], shape: triangles}
  exclude: "x > 1 && x < 1 + 1 / 18 && abs(y - 1) > 0.2"
bed: 0
friction: {manning: 0.0095}
initial:
  level: [{value: 0.6, where: "x < 1"}]
boundaries:
  - {at: {line: [[1.06, 0], [3, 0], [3, 2], [1.06, 2]]}, type: free}
scheme: {method: mast}
time: {end: 10, step: 0.01}
output:
  every: 1
  gauges:
    - {name: U1, x: 0.18, y: 1}
    - {name: U2, x: 0.48, y: 0.4}
    - {name: O, x: 1, y: 1}
    - {name: D, x: 1.802, y: 1.45}
  gauge_every: 0.1
expect:
  checks:
    - {name: "flat: depth at U1 less Godunov's, rms, m", series: depth, gauge: U1, against: &godunov [scheme.method=godunov, "time={end: 10}"], below: 0.012}
    - {name: "flat: depth at U2 less Godunov's, rms, m", series: depth, gauge: U2, against: *godunov, below: 0.012}
    - {name: "flat: depth at O less Godunov's, rms, m", series: depth, gauge: O, against: *godunov, below: 0.012, paper: arico, as_printed: [scheme.weight=1]}
    - {name: "flat: depth at D less Godunov's, rms, m", series: depth, gauge: D, against: *godunov, below: 0.004}
    - {name: "7%: depth at U1 less Godunov's, rms, m", set: &sloping ["bed=0.07 * (1 - x)", initial.level.0.value=0.64], series: depth, gauge: U1, against: *godunov, below: 0.012}
    - {name: "7%: depth at U2 less Godunov's, rms, m", set: *sloping, series: depth, gauge: U2, against: *godunov, below: 0.012}
    - {name: "7%: depth at O less Godunov's, rms, m", set: *sloping, series: depth, gauge: O, against: *godunov, below: 0.012}
    - {name: "7%: depth at D less Godunov's, rms, m", set: *sloping, series: depth, gauge: D, against: *godunov, below: 0.004}
    - name: relative difference of depth at 0.5 s, Courant number 5.3 less 1.1
      set: ["time={end: 0.5, step: 0.025}"]
      error: depth
      norm: relative
      against: [time.step=0.005]
      below: 0.05
    - {name: volume error, measure: volume_error, below: 1e-11}
    - {name: water made by clamping, measure: clamped_volume, below: 1e-14}
