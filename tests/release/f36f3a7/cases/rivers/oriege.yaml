# Steady flow in the Oriege, a mountain torrent with pools and rapids. It stands in for test 5 of
# Catella, Paris and Solari (2008), whose survey is not public. The survey and the levels are
# EDF-LNHE's (Demay, report HE-43/93.43), from MASCARET's examples. The published error is MASCARET's.
title: Oriege
mesh:
  channel: {sections: oriege_1d/mascaret0.geo, spacing: 5}
friction: {strickler: 20}
initial: steady
boundaries:
  - {at: upstream, type: discharge, value: 12.36}
  - {at: downstream, type: level, value: 817.45}
inflows: [{at: {chainage: 2938}, discharge: 0.85}]
time: {end: 600}
output: {gauges: oriege-levels.csv}
expect:
  exact: {discharge: "x < 2938 ? 12.36 : 13.21"}
  checks:
    - {name: "mean error at the staff gauges, m", peaks: oriege-levels.csv, below: 0.2, published: 0.14}
    - name: worst relative error of discharge
      error: discharge
      norm: max_relative
      where: "abs(x - 2938) > 5"
      below: 1e-3
    - {name: volume error, measure: volume_error, below: 1e-11}
