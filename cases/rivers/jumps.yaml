# Hydraulic jumps in a straight flume and in one that widens: tests 2 and 3 of Catella, Paris and
# Solari (2008), on their 50 cells. Their text gives no measured depths, so each run is compared with
# one on cells a ninth as long. A jump that is a cell out makes a mean error of its height over 50,
# which is the limit. The tests hold these jumps to the place that their momentum gives.
title: Jumps in flumes
mesh:
  channel: {x: [0, 14], cells: 50, width: 0.46}
friction: {manning: 0.014}
initial: {level: 0.265}
boundaries:
  - {at: upstream, type: discharge, value: 0.05463, depth: 0.031}
  - {at: downstream, type: level, value: 0.265}
time: {end: 300}
expect:
  checks:
    - name: "Froude number 7: mean error of depth, m"
      error: depth
      against: &fine [mesh.channel.cells=450, initial=steady, time.end=0.1, scheme.assignment=continuous]
      below: 0.0047
      paper: catella
      as_printed: &printed [scheme.assignment=printed]
    - name: "Froude number 6.65: mean error of depth, m"
      set: [boundaries.0.value=0.03594, boundaries.0.depth=0.024, boundaries.1.value=0.195, initial.level=0.195]
      error: depth
      against: *fine
      below: 0.0034
    - name: "Froude number 5.74: mean error of depth, m"
      set: [boundaries.0.value=0.06584, boundaries.0.depth=0.04, boundaries.1.value=0.286, initial.level=0.286]
      error: depth
      against: *fine
      below: 0.0049
    - name: "Froude number 2.3: mean error of depth, m"
      set: [boundaries.0.value=0.05376, boundaries.0.depth=0.064, boundaries.1.value=0.168, initial.level=0.168]
      error: depth
      against: *fine
      below: 0.0021
    - name: "widening flume: mean error of depth, m"
      set: ["mesh.channel={x: [0, 2.5], cells: 50, width: 'min(0.46, max(0.155, 0.155 + 0.305 / 1.29 * (x - 0.65)))'}",
            friction.manning=0.02, boundaries.0.value=0.0263, boundaries.0.depth=0.088,
            boundaries.1.value=0.195, initial.level=0.195, time.end=100]
      error: depth
      against: *fine
      below: 0.0021
      paper: catella
      as_printed: *printed
