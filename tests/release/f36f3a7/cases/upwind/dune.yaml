# A low dune under 10 m of water at 1 m/s. Its characteristics move at the middle root of the cubic,
# 0.048043 m/s for d = 0.05; it is too low to steepen in the time.
title: Migrating dune
mesh:
  channel: {x: [0, 1000], cells: 500}
bed: "0.01 * exp(-((x - 350) / 100)^2)"
sediment: {law: grass, coefficient: 0.1, porosity: 0.4}
initial: {level: 10, discharge: 10}
boundaries:
  - {at: upstream, type: discharge, value: 10}
  - {at: downstream, type: level, value: 10}
time: {end: 3000}
expect:
  exact: {bed: "0.01 * exp(-((x - 350 - 0.048043 * t) / 100)^2)"}
  checks:
    # A dune of the right shape that moved 5% too fast or too slowly would be 8% off.
    - {name: relative error of the bed, error: bed, norm: relative, below: 0.05}
    - {name: error of the sediment's volume, measure: sediment_error, below: 1e-12}
