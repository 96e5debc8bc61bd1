# The dam break on a dry bed of Begnudelli and Sanders (2006), on 3,920 triangles. The exact
# solution is Ritter's. The limit on the regular mesh is ANUGA's error there; the published figure
# is the paper's best, on its own Delaunay mesh.
title: Dam break on a dry bed
mesh:
  rectangle: {x: [0, 5000], y: [0, 1000], cells: [70, 14], shape: triangles}
initial:
  depth: "x < 2500 ? 5 : 0"
time: {end: 150}
expect:
  exact:
    riemann: {left: [5, 0], right: [0, 0], at: 2500}
  checks:
    - {name: "mean error of depth, m", error: depth, below: 0.0104, published: 0.0185}
    - name: mean error of depth on a Delaunay mesh, m
      set: ["mesh={file: channel.msh}"]
      error: depth
      below: 0.0185
      published: 0.0185
