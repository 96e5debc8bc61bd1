# Ritter's dam break and two of Stoker's, at a Courant number of 0.9: tests 6 and 7 of Catella, Paris
# and Solari (2008). Each limit is the error of the exact solution if it were out of place by two cells,
# or for the discharge on the dry bed by three. As printed, they run at the paper's Courant number of 0.01.
title: Dam breaks in a channel
mesh:
  channel: {x: [0, 50], cells: 500, width: 1}
initial: {depth: "x < 25 ? 1 : 0"}
time: {end: 3}
expect:
  exact:
    riemann: {left: [1, 0], right: [0, 0], at: 25}
  checks:
    - {name: "dry bed: relative error of depth", error: depth, norm: relative, below: 0.008, paper: catella, as_printed: [scheme.assignment=printed, scheme.cfl=0.01]}
    - {name: "dry bed: relative error of discharge", error: discharge_x, norm: relative, below: 0.038}
    - {name: "dry bed: greatest speed, m/s", measure: greatest_speed, below: 6.27}
    - {name: "dry bed: volume error", measure: volume_error, below: 1e-13}
    - name: "0.5 m downstream: relative error of depth"
      set: &half ["initial.depth='x < 25 ? 1 : 0.5'", "expect.exact.riemann.right=[0.5, 0]", time.end=7]
      error: depth
      norm: relative
      below: 0.0027
      paper: catella
      as_printed: [scheme.assignment=printed, scheme.cfl=0.01]
    - {name: "0.5 m downstream: relative error of discharge", set: *half, error: discharge_x, norm: relative, below: 0.0104}
    - name: "0.1 m downstream: relative error of depth"
      set: &tenth ["initial.depth='x < 25 ? 1 : 0.1'", "expect.exact.riemann.right=[0.1, 0]", time.end=7]
      error: depth
      norm: relative
      below: 0.0065
      paper: catella
      as_printed: [scheme.assignment=printed, scheme.cfl=0.01]
    - {name: "0.1 m downstream: relative error of discharge", set: *tenth, error: discharge_x, norm: relative, below: 0.011}
