# Water far thinner than the bed's fall from cell to cell. Rain runs off as the kinematic wave, at a
# depth of (n r x / sqrt(S))^0.6. Without friction a film slides at g S t.
title: Sheet flow with upwinded sources
mesh:
  rectangle: {x: [0, 100], y: [0, 8], cells: [50, 4], shape: irregular}
bed: "0.08 * (100 - x)"
friction: {manning: 0.05}
rain: 36
boundaries: [{at: east, type: free}]
scheme: {method: roe-upwind}
time: {end: 30 min}
expect:
  exact: {depth: "(0.05 * 1e-5 * x / sqrt(0.08))^0.6", velocity_x: "9.81 * 0.08 * t"}
  checks:
    # A cell has the depth of its lower edge, at most half a cell further on: 0.3 dx / x, which is
    # 1% on average and 3% at x = 20 m.
    - {name: "rain: relative error of depth", error: depth, norm: relative, where: x > 20, below: 0.01}
    - {name: "rain: worst relative error of depth", error: depth, norm: max_relative, where: x > 20, below: 0.03}
    # The kinematic wave at the foot, and the same 3%.
    - {name: "rain: greatest speed, m/s", measure: greatest_speed, below: 0.184}
    # Round-off.
    - {name: "rain: water made by clamping", measure: clamped_volume, below: 1e-15}
    - name: "film: worst relative error of speed"
      set: [friction=null, rain=null, "initial={depth: 0.002}", time.end=3]
      error: velocity_x
      norm: max_relative
      where: x > 60
      below: 1e-12
