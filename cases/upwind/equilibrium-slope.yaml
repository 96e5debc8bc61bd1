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
  exact: {bed: "0.04 / 2^(4/3) * (100 - x)", discharge: 10}
  checks:
    # Uniform flow solves the scheme exactly, so these three are round-off.
    - name: "equilibrium: relative error of the bed"
      error: bed
      norm: relative
      below: 1e-12
      paper: murillo
      as_printed: &printed [scheme.fronts=redistribute]
    - name: "equilibrium: worst relative error of discharge"
      error: discharge
      norm: max_relative
      below: 1e-12
      paper: murillo
      as_printed: *printed
    - {name: error of the sediment's volume, measure: sediment_error, below: 1e-12}
    # Their Fig. 5 and 6: pointwise friction gives a bed that looks the same, for which they give no
    # figure, and a discharge that is wrong by enough to show in a plot.
    - name: "equilibrium with pointwise friction: relative error of the bed"
      set: &pointwise [scheme.friction=pointwise]
      error: bed
      norm: relative
      paper: murillo
      as_printed: *printed
    - name: "equilibrium with pointwise friction: worst relative error of discharge"
      set: *pointwise
      error: discharge
      norm: max_relative
      above: 1e-3
      paper: murillo
      as_printed: *printed
