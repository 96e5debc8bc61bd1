# The 1:400 model of the 1993 Okushiri tsunami at Monai, by Japan's Central Research Institute of
# Electric Power Industry (Matsuyama and Tanaka 2001). Mesh, wave and records are found with --data.
# Six repeats gave a run-up in the gully of 0.08 to 0.10 m. The friction is that of Huang, Zhang and
# Pei (2013), whose run-up is 0.076 m.
title: Monai valley
mesh: {file: monai_valley/geo_monai.slf}
friction: {manning: 0.0025}
initial: {level: 0}
boundaries:
  - {at: west, type: wave, value: {file: monai_valley/Benchmark_2_input.txt}}
time: {end: 25}
output:
  gauges:
    - {name: ch5, x: 4.521, y: 1.196}
    - {name: ch7, x: 4.521, y: 1.696}
    - {name: ch9, x: 4.521, y: 2.196}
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
      where: {circle: [5.1575, 1.88, 0.1]}
      published: 0.076
