# A flat bed that the flow regrades: Murillo, Garcia-Navarro and Burguete, section 6.2. Their A xi of
# 0.025 is given here as A alone. The supply is what 5 m/s carries, so 10 m2/s comes to flow 2 m deep,
# on the slope that Manning's formula gives: (0.04 5)^2 / 2^(4/3) = 0.015874.
title: Equilibrium slope
mesh:
  channel: {x: [0, 100], cells: 100}
friction: {manning: 0.04}
sediment: {law: grass, coefficient: 0.025, porosity: 0}
initial: {level: 2}
boundaries:
  - {at: upstream, type: discharge, value: 10, sediment: 3.125}
  - {at: downstream, type: level, value: 2}
time: {end: 3000}
expect:
  exact: {bed: "0.015874 * (100 - x)", discharge: 10}
  checks:
    - {name: relative error of the bed, error: bed, norm: relative, below: 0.01}
    - {name: worst relative error of discharge, error: discharge, norm: max_relative, below: 1e-6}
    - {name: error of the sediment's volume, measure: sediment_error, below: 1e-12}
