# A reservoir runs down a smooth slope and gathers at its foot. What stays on the bank is an error
# of the scheme: Begnudelli and Sanders (2006), Table 3, at slopes of 1 in 100 and 1 in 1000. The
# bank is taken as the part of the slope that the swaying pool does not reach.
title: Draining slope
mesh: {file: ../dam-breaks/channel.msh}
bed: "0.01 * (5000 - x)"
initial:
  level: [{value: 50, where: "x < 1000"}]
scalars: [{name: dye, initial: 1}]
time: {end: 5000}
output: {every: 250}
expect:
  exact: {depth: 0}
  checks:
    - name: mean depth on the bank at 1 in 100, m
      error: depth
      where: "x < 3000"
      below: 7.2e-3
      published: 7.2e-3
    - name: mean depth on the bank at 1 in 1000, m
      set: ["bed=0.001 * (5000 - x)", initial.level.0.value=9.5, time.end=10000]
      error: depth
      where: "x < 1000"
      below: 7.1e-4
      published: 7.1e-4
    - {name: departure of the dye from 1, measure: overshoot, of: dye, below: 1e-15, published: 1e-15}
    - {name: volume error, measure: volume_error, below: 1e-13}
