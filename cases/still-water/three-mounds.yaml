# Water at rest among three cones that stand out of it: Begnudelli and Sanders (2006), Eq. 44. They
# give no mesh, and took a million steps of 0.01 s; as printed, this takes a tenth of those. The
# limits are round-off.
title: Still water among three mounds
mesh:
  rectangle: {x: [0, 75], y: [0, 30], cells: [30, 12], shape: irregular}
bed: >-
  max(0, 1 - sqrt((x - 30)^2 + (y - 6)^2) / 8,
         1 - sqrt((x - 30)^2 + (y - 24)^2) / 8,
         3 - 0.3 * sqrt((x - 47.5)^2 + (y - 15)^2))
initial: {level: 0.5}
scalars: [{name: uniform, initial: 1}]
time: {end: 1000}
expect:
  checks:
    - name: greatest speed, m/s
      measure: greatest_speed
      below: 1e-12
      paper: begnudelli
      published: 1e-12
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.scalar_limit_at=vertices, time.step=0.01]
    - {name: departure of a uniform scalar, measure: overshoot, of: uniform, below: 1e-14}
