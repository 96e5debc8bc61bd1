# The valley of ../malpasset/malpasset.yaml, filled to a level of 30 m and left alone.
title: Still water over the Malpasset terrain
mesh: {file: malpasset/geo_malpasset-small.slf}
friction: {manning: 0.033}
initial: {level: 30}
time: {end: 1500}
expect:
  checks:
    - {name: steps, measure: steps, above: 10000}
    - {name: "greatest speed, m/s", measure: greatest_speed, below: 1e-12}
    - name: greatest speed with one step for all cells, m/s
      set: [scheme.local_steps=false, time.end=300]
      measure: greatest_speed
      below: 1e-12
    - name: greatest speed in single precision, m/s
      set: [scheme.precision=single]
      measure: greatest_speed
      below: 1e-12
