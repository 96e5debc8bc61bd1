# LeVeque's (1998) pulse over a hump: Arico and Tucciarelli, section 4.3. The reference is the Godunov
# method on cells a quarter as long.
title: MAST pulse
mesh:
  channel: {x: [0, 2], cells: 2000}
bed: "abs(x - 1.5) < 0.1 ? 0.25 * (cos(10 * pi * (x - 1.5)) + 1) : 0"
initial: {level: "x > 1.1 && x < 1.2 ? 1.2 : 1"}
scheme: {method: mast}
time: {end: 0.2, step: 0.0001}
expect:
  checks:
    # The limit is a tenth of the pulse, spread over the channel.
    - name: level less Godunov's, mean, m
      error: level
      against: [scheme.method=godunov, "time={end: 0.2}",
                "mesh={rectangle: {x: [0, 2], y: [-0.5, 0.5], cells: [8000, 1]}}"]
      below: 1e-3
    - {name: volume error, measure: volume_error, below: 1e-13}
