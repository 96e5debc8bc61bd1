# The dam breaks over light grains at Louvain and Taipei (Fraccarollo and Capart 2002), as set up by
# Murillo, Garcia-Navarro and Burguete, section 6.3: A is c_b beta, and the drag is s C_f. No measured
# beds are at hand, so they are not compared with measurements.
title: Erosive dam breaks
mesh:
  channel: {x: [-1.5, 1.5], cells: 600}
bed: 0
friction: {drag: 0.02156}
sediment: {law: grass, coefficient: 0.008, porosity: 0.5}
initial: {depth: "x < 0 ? 0.1 : 0"}
time: {end: 1.01}
output: {every: 0.101}
expect:
  checks:
    - {name: "Louvain: volume error", measure: volume_error, below: 1e-12}
    - {name: "Louvain: error of the sediment's volume", measure: sediment_error, below: 1e-12}
    - {name: "Louvain: greatest speed, m/s", measure: greatest_speed, below: 1.98}
    - {name: "Louvain: depth less that at a datum of 1000 m, m", error: depth, norm: max, against: &high [bed=1000], below: 1e-12}
    - name: "Taipei: volume error"
      set: &taipei [friction.drag=0.01467, sediment.coefficient=0.0625, time.end=0.505]
      measure: volume_error
      below: 1e-12
    - {name: "Taipei: error of the sediment's volume", set: *taipei, measure: sediment_error, below: 1e-12}
    - {name: "Taipei: greatest speed, m/s", set: *taipei, measure: greatest_speed, below: 1.98}
    - {name: "Taipei: depth less that at a datum of 1000 m, m", set: *taipei, error: depth, norm: max, against: *high, below: 1e-12}
