# The dam break on a dry bed of Begnudelli and Sanders (2006), on 3,920 triangles. The exact
# solution is Ritter's. The limit on the regular mesh is ANUGA's error there. The published figures
# are the paper's Table 1, on a Delaunay mesh of its own, and the limit on ours is its best.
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
    - {name: "mean error of depth, m", error: depth, below: 0.0104}
    - name: mean error of depth, Delaunay mesh, m (paper's VMM)
      set: &delaunay ["mesh={file: channel.msh}"]
      error: depth
      below: 0.0185
      paper: begnudelli
      published: 0.0193
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices, time.step=0.125]
    # The paper's other schemes. Without --as-printed these only repeat the value above.
    - name: mean error of depth, Delaunay mesh, m (paper's CMM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0185
      as_printed: [scheme.flux=roe, scheme.limiter=lcd, time.step=0.125]
    - name: mean error of depth, Delaunay mesh, m (paper's CVM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0401
      as_printed: [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices, time.step=0.125]
    - name: mean error of depth, Delaunay mesh, m (paper's CVV)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0413
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices,
         scheme.fluxes_at=end_points, time.step=0.125]
    - name: mean error of depth, Delaunay mesh, m (paper's VVM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0401
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices, time.step=0.125]
    - name: mean error of depth, Delaunay mesh, m (paper's VVV)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0414
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices, scheme.fluxes_at=end_points, time.step=0.125]
