# The dam break in the WES flume (US Army Corps of Engineers 1960), smooth and rough: Arico and
# Tucciarelli, section 4.4. No measured series is at hand, so it is compared with the other method for
# channels on cells a quarter as long, and not with measurements. The limits are 0.5% of the head
# in the reservoir, 1% at the dam, and 2% where the front passes, which a long step spreads most.
title: MAST WES flume
mesh:
  channel: {x: [0, 122], cells: 160, width: 1.22}
bed: "0.005 * (61 - x)"
friction: {manning: 0.009}
initial:
  level: [{value: 0.305, where: "x < 61"}]
boundaries: [{at: downstream, type: level, value: -0.305}]
scheme: {method: mast}
time: {end: 120, step: 0.25}
output:
  every: 10
  gauges: [{name: "30.5", chainage: 30.5}, {name: "61", chainage: 61}, {name: "85.4", chainage: 85.4}]
  gauge_every: 1
expect:
  checks:
    - {name: "smooth: depth at 30.5 m less catella's, rms, m", series: depth, gauge: "30.5", against: &catella [scheme.method=catella, mesh.channel.cells=640, "time={end: 120}"], below: 0.0015}
    - {name: "smooth: depth at 61 m less catella's, rms, m", series: depth, gauge: "61", against: *catella, below: 0.003, paper: arico, as_printed: [scheme.weight=1]}
    - {name: "smooth: depth at 85.4 m less catella's, rms, m", series: depth, gauge: "85.4", against: *catella, below: 0.006}
    - {name: "rough: depth at 30.5 m less catella's, rms, m", set: &rough [friction.manning=0.05], series: depth, gauge: "30.5", against: *catella, below: 0.0015}
    - {name: "rough: depth at 61 m less catella's, rms, m", set: *rough, series: depth, gauge: "61", against: *catella, below: 0.003, paper: arico, as_printed: [scheme.weight=1]}
    - {name: "rough: depth at 85.4 m less catella's, rms, m", set: *rough, series: depth, gauge: "85.4", against: *catella, below: 0.006}
    - {name: volume error, measure: volume_error, below: 1e-12}
    - {name: water made by clamping, measure: clamped_volume, below: 1e-14}
