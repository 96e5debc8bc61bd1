# The Malpasset dam break in one dimension, as set up by Goutal for MASCARET's validation, whose errors
# are the published ones. The gauges are those of EDF-LNH's scale model of 1964. The low Strickler
# coefficients stand for the loss in the double bend below the dam.
title: Malpasset in one dimension
mesh:
  channel: {sections: malpasset_1d/mascaret0.geo, spacing: 25}
friction:
  strickler: "x < 199 ? 35 : (x < 498.1 ? 15 : (x < 851.3 ? 5 : (x < 1232.9 ? 10 : 25)))"
initial:
  level: "x < 0 ? 100 : 0"
boundaries: [{at: downstream, type: level, value: 0}]
time: {end: 3000}
output: {gauges: malpasset-gauges.csv, gauge_every: 10}
expect:
  checks:
    - {name: "mean error of the highest levels, m", peaks: malpasset-gauges.csv, published: 2.59}
    - {name: worst relative error of the arrival times, arrivals: malpasset-gauges.csv, published: 0.24}
    - {name: volume error, measure: volume_error, below: 1e-11}
