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
    # Upwinding diffuses at half the speed times a cell, 0.048 m2/s. That widens the dune's variance
    # by 5.8%, an error of 0.028. A dune that also moved 2% too fast would miss the limit.
    - {name: relative error of the bed, error: bed, norm: relative, below: 0.03}
    # Round-off.
    - {name: error of the sediment's volume, measure: sediment_error, below: 1e-12}
