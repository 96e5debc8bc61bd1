# The failure of the Malpasset dam on the Reyran, France, on 2 December 1959.
#
# Terrain and measurements are EDF-LNH's, from the CADAM project (Hervouet, Hydrodynamics of Free
# Surface Flows, Wiley 2007, pp. 281-288). The tables beside this file hold the police survey of
# high-water marks, the gauges of the 1964 scale model, and the times at which three transformers
# failed. The mesh is that of TELEMAC's example telemac2d/malpasset: put it in DATA/malpasset/ and
# run with --data DATA.
title: Malpasset dam break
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
time: {end: 4000}
output:
  every: 200
  gauges: [police-points.csv, model-gauges.csv, transformers.csv]
  gauge_every: 10
expect:
  # The limits on the levels are ANUGA's errors on this mesh. The published ones are those of Huang,
  # Zhang and Pei (2013), Tables 4 to 6, on another mesh; the best there, by Valiani and others,
  # are 2.56 m and 2.65 m. Five police points lie below the mesh's bed, where no model can match.
  checks:
    - name: mean error at the police points, m
      peaks: police-points.csv
      below: 3.7
      published: 2.71
    - name: mean error at the scale model's gauges, m
      peaks: model-gauges.csv
      below: 3.4
      published: 2.96
    - name: worst relative error of the transformers' times
      arrivals: transformers.csv
      below: 0.12
      published: 0.02
    - {name: volume error, measure: volume_error, below: 1e-12}
    - {name: "least depth, m", measure: least_depth, above: 0}
    - name: highest levels, single less double precision, m
      error: max_level
      against: &single [scheme.precision=single]
      below: 0.05
    - {name: volume error in single precision, set: *single, measure: volume_error, below: 1e-5}
