# A hydraulic jump in a level flume: Gharangik and Chaudhry (1991), their test 4, in the manner of test 2
# of Catella, Paris and Solari (2008). The measured jump lies from 1.5 to 2.4 m. Its place hangs on the
# roughness and on the flume's end, which the source of the table had to assume, so the error is
# reported without a limit. The tests hold jumps to the place that their momentum gives.
title: Hydraulic jump
mesh:
  channel: {x: [0.305, 14], cells: 137, width: 0.46}
friction: {manning: 0.008}
initial: steady
boundaries:
  - {at: upstream, type: discharge, value: 0.05414, depth: 0.043}
  - {at: downstream, type: level, value: 0.222}
time: {end: 10}
output: {gauges: hydraulic-jump.csv}
expect:
  exact: {discharge: 0.05414}
  checks:
    - {name: "mean error of depth, m", peaks: hydraulic-jump.csv}
    - {name: worst relative error of discharge, error: discharge, norm: max_relative, below: 1e-6}
