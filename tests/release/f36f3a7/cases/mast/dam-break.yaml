# A dam break from 100 m to 1 m: Arico and Tucciarelli, section 4.1, whose errors are the limits.
title: MAST dam break
mesh:
  channel: {x: [0, 2000], cells: 200}
initial: {depth: "x < 1000 ? 100 : 1"}
scheme: {method: mast}
time: {end: 9.9, step: 0.1}
expect:
  exact:
    riemann: {left: [100, 0], right: [1, 0], at: 1000}
  checks:
    - {name: "10 m, 0.1 s: relative error of depth", error: depth, norm: relative, below: 1.32e-2, published: 1.32e-2}
    - {name: "10 m, 0.1 s: relative error of velocity", error: velocity_x, norm: relative, below: 7.63e-2, published: 7.63e-2}
    - name: "5 m, 0.2 s: relative error of depth"
      set: &fine [mesh.channel.cells=400, time.step=0.2]
      error: depth
      norm: relative
      below: 7.42e-3
      published: 7.42e-3
    - {name: "5 m, 0.2 s: relative error of velocity", set: *fine, error: velocity_x, norm: relative, below: 4.94e-2, published: 4.94e-2}
    - {name: volume error, set: *fine, measure: volume_error, below: 1e-13}
