# The exact solution of Berthon, Cordier, Delestre and Le (2012) for Grass's law, with the figures that
# SWASHES uses: a steady discharge of 1 m2/s over a bed that sinks everywhere at 5 mm/s.
title: Exact eroding bed
mesh:
  channel: {x: [0, 15], cells: 400}
bed: "1 - (x + 1 + 2 * 9.81) / (2 * 9.81 * (x + 1)^(1/3))"
sediment: {law: grass, coefficient: 0.005, porosity: 0}
initial: {depth: &depth "(x + 1)^(-1/3)", discharge: 1}
boundaries:
  - {at: upstream, type: discharge, value: 1, sediment: 0.005}
  - {at: downstream, type: free}
time: {end: 7}
expect:
  exact: {bed: "bed - 0.005 * t", depth: *depth}
  checks:
    - {name: "mean error of the bed, which sinks 0.035 m, m", error: bed, below: 3.5e-4}
    - {name: order of the bed, order: bed, against: &coarse [mesh.channel.cells=100], above: 0.85}
    - {name: order of the depth, order: depth, against: *coarse, above: 0.85}
    - {name: error of the sediment's volume, measure: sediment_error, below: 1e-12}
