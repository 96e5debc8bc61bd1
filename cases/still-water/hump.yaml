# Water at rest round a hump that stands out of it: Huang, Zhang and Pei (2013), section 5.1. The
# published figures are their Table 1 on 1,670 triangles after 60 s, in a norm that is not stated.
# The limits are round-off.
title: Still water round an island
mesh:
  rectangle: {x: [0, 1], y: [0, 1], cells: [20, 20], shape: triangles}
bed: "max(0, 0.25 - 4.8 * ((x - 0.5)^2 + (y - 0.5)^2))"
initial: {level: 0.2}
time: {end: 70}
expect:
  exact: {discharge_x: 0, discharge_y: 0}
  checks:
    - {name: steps, measure: steps, above: 10000}
    - {name: "greatest speed, m/s", measure: greatest_speed, below: 1e-12}
    - name: greatest speed in single precision, m/s
      set: [scheme.precision=single]
      measure: greatest_speed
      below: 1e-12
    - name: error of discharge x, m2/s
      error: discharge_x
      norm: root_sum_over_count
      below: 1e-14
      paper: huang
      published: 1.30e-14
      as_printed: &huang [scheme.limiter=wbap, scheme.stepping=rk4, scheme.cfl=0.45]
    - name: error of discharge y, m2/s
      error: discharge_y
      norm: root_sum_over_count
      below: 1e-14
      paper: huang
      published: 1.25e-14
      as_printed: *huang
    - name: error of discharge x in single precision, m2/s
      set: [scheme.precision=single]
      error: discharge_x
      norm: root_sum_over_count
      below: 1e-14
      paper: huang
      published: 6.45e-6
      as_printed: *huang
    - name: error of discharge y in single precision, m2/s
      set: [scheme.precision=single]
      error: discharge_y
      norm: root_sum_over_count
      below: 1e-14
      paper: huang
      published: 6.70e-6
      as_printed: *huang
    - name: energy after a nudge, over that at the start
      set: ["initial.velocity_x='1e-9 * sin(9 * y)'", output.every=5]
      measure: energy_gain
      below: 1.01
    - name: the same in single precision
      set: ["initial.velocity_x='1e-2 * sin(9 * y)'", output.every=5, scheme.precision=single]
      measure: energy_gain
      below: 1.01
