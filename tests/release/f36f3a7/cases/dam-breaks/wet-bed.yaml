# The dam break on a wet bed of Begnudelli and Sanders (2006), on 3,920 triangles, with the dye of
# their Table 2. The exact solution is Stoker's. The limit on the regular mesh is ANUGA's error
# there; the published figures are the paper's best, on its own Delaunay mesh.
title: Dam break on a wet bed
mesh:
  rectangle: {x: [0, 5000], y: [0, 1000], cells: [70, 14], shape: triangles}
initial:
  depth: "x < 2500 ? 5 : 0.5"
scalars: [{name: dye, initial: "x < 2500"}]
time: {end: 250}
expect:
  exact:
    riemann: {left: [5, 0], right: [0.5, 0], at: 2500}
  checks:
    - {name: "mean error of depth, m", error: depth, below: 0.0089, published: 0.0227}
    - {name: mean error of dye, error: dye, below: 0.016, published: 0.0159}
    - {name: dye beyond its first range, measure: overshoot, of: dye, below: 1e-14}
    - name: mean error of depth on a Delaunay mesh, m
      set: ["mesh={file: channel.msh}"]
      error: depth
      below: 0.0227
      published: 0.0227
