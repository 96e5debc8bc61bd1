# The flood of June 2007 through the streets of Merewether, Newcastle, Australia: Smith and Wasko
# (2012), Australian Rainfall and Runoff Revision Project 15, with the set-up of ANUGA's validation
# test. Terrain and polygons are found with --data. The published figure is TUFLOW's worst error.
title: Merewether urban flood
mesh: {raster: merewether/topography1.asc}
bed:
  - add: 3
    where:
      polygon:
        - merewether/houses/house0[!3]?.csv
        - merewether/houses/house03[14-9].csv
        - merewether/houses/house032_033.csv
friction:
  manning: [{value: 0.04}, {value: 0.02, where: {polygon: merewether/Road/RoadPolygon.csv}}]
inflows: [{at: {circle: [382265, 6354280, 10]}, discharge: 19.7}]
boundaries: [{at: north, type: free}, {at: east, type: free}]
time: {end: 1000}
output: {gauges: merewether-levels.csv, arrival_depth: 0.01}
expect:
  checks:
    - name: worst error of the five peak levels, m
      peaks: merewether-levels.csv
      norm: max
      nearest_wet: true
      below: 0.25
      published: 0.24
    - {name: volume error, measure: volume_error, below: 1e-12}
