# The dam break of malpasset.yaml by MAST, at a Courant number of 3. The published errors are those of
# Huang, Zhang and Pei (2013), on another mesh.
title: Malpasset dam break by MAST
mesh: {file: malpasset/geo_malpasset-small.slf}
friction: {manning: 0.033}
initial:
  level:
    - {value: 0}
    # The reservoir: behind the line through the dam's ends, but for a side valley.
    - value: 100
      where: >-
        (4655.553 - 4701.183) * (y - 4143.407) > (4392.104 - 4143.407) * (x - 4701.183)
        && (x - 4500)^2 + (y - 5350)^2 > 200^2
scheme: {method: mast}
time: {end: 4000}
output:
  every: 200
  gauges: [police-points.csv, model-gauges.csv, transformers.csv]
  gauge_every: 10
expect:
  checks:
    - {name: "mean error at the police points, m", peaks: police-points.csv, published: 2.71}
    - {name: "mean error at the scale model's gauges, m", peaks: model-gauges.csv, published: 2.96}
    - {name: "worst relative error of the transformers' times", arrivals: transformers.csv, published: 0.02}
    - {name: volume error, measure: volume_error, below: 1e-11}
    - {name: "least depth, m", measure: least_depth, above: 0}
