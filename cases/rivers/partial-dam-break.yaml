# The partial dam break in the WES flume, and the same with a weir 30.5 m below the dam: tests 8 and 9
# of Catella, Paris and Solari (2008). The breach is 0.732 m wide, with its sill 0.183 m below the
# water. No measured series is at hand, so this is not compared with measurements. As printed,
# the scheme breaks down on the dry slope, at the paper's Courant number of 0.1 too.
title: Partial dam break
mesh:
  channel: {x: [0, 122], cells: 200, width: "abs(x - 61) < 0.1 ? 0.732 : 1.22"}
bed:
  - {value: "0.005 * (61 - x)"}
  - {add: 0.122, where: "abs(x - 61) < 0.1"}
friction: {manning: 0.009}
initial:
  level: [{value: 0.305, where: "x < 61"}]
boundaries: [{at: downstream, type: free}]
time: {end: 80}
output:
  every: 10
  gauges:
    - {name: STA100, chainage: 30.5}
    - {name: STA150, chainage: 45.75}
    - {name: STA225, chainage: 68.625}
    - {name: STA350, chainage: 106.75}
  lines:
    - {name: breach, line: [[61, -1], [61, 1]]}
    - {name: weir, line: [[91.5, -1], [91.5, 1]]}
  gauge_every: 0.5
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-12}
    - {name: water made by clamping, measure: clamped_volume, below: 1e-14}
    # A simple wave in the reservoir meets critical flow in the breach at 0.0712 m3/s. The limits are
    # a tenth either side, for the loss at the contraction and for the slope.
    - {name: "discharge through the breach at first, m3/s", measure: discharge, of: breach, during: [1, 3], above: 0.064, below: 0.078, paper: catella, as_printed: [scheme.assignment=printed, scheme.cfl=0.1]}
    - name: volume error with the weir
      set: &weir ["bed.1.where=abs(x - 61) < 0.1 || abs(x - 91.5) < 0.1", "bed.1.add='x < 70 ? 0.122 : 0.1'"]
      measure: volume_error
      below: 1e-12
    - {name: "discharge over the weir at 80 s, m3/s", set: *weir, measure: discharge, of: weir, above: 0.01, below: 0.078, paper: catella, as_printed: [scheme.assignment=printed, scheme.cfl=0.1]}
