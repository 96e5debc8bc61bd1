# The tank of monai-valley.yaml, on the raster of its survey. That file puts its first value at a
# corner where the survey has it at a centre, so every position here is 0.007 m further on.
title: Monai valley on a raster
mesh: {raster: monai_valley/Benchmark_2_Bathymetry.asc}
friction: {manning: 0.0025}
initial: {level: 0}
boundaries:
  - {at: west, type: wave, value: {file: monai_valley/Benchmark_2_input.txt}}
time: {end: 25}
output:
  gauges:
    - {name: ch5, x: 4.528, y: 1.203}
    - {name: ch7, x: 4.528, y: 1.703}
    - {name: ch9, x: 4.528, y: 2.203}
  gauge_every: 0.05
  arrival_depth: 0.001
expect:
  checks:
    - name: root-mean-square error at ch5, m
      series: &ch5 {file: monai_valley/output_ch5-7-9.txt, column: ch5}
      gauge: ch5
      during: [10, 25]
      below: 0.006
    - {name: relative error of the peak at ch5, series: *ch5, gauge: ch5, norm: peak, below: 0.15}
    - name: root-mean-square error at ch7, m
      series: &ch7 {file: monai_valley/output_ch5-7-9.txt, column: ch7}
      gauge: ch7
      during: [10, 25]
      below: 0.006
    - {name: relative error of the peak at ch7, series: *ch7, gauge: ch7, norm: peak, below: 0.15}
    - name: root-mean-square error at ch9, m
      series: &ch9 {file: monai_valley/output_ch5-7-9.txt, column: ch9}
      gauge: ch9
      during: [10, 25]
      below: 0.006
    - {name: relative error of the peak at ch9, series: *ch9, gauge: ch9, norm: peak, below: 0.15}
    - name: run-up in the gully, m (measured 0.08 to 0.10)
      measure: run_up
      where: {circle: [5.1645, 1.887, 0.1]}
      published: 0.076
