# The dam break on a wet bed of Begnudelli and Sanders (2006), on 3,920 triangles, with the dye of
# their Table 2. The exact solution is Stoker's. The limit on the regular mesh is ANUGA's error
# there, and half of the paper's best for the dye. The published figures are its Tables 1 and 2, on
# a Delaunay mesh of its own, and the limits on ours are its best.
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
    - {name: "mean error of depth, m", error: depth, below: 0.0089}
    - {name: mean error of dye, error: dye, below: 0.008}
    - {name: dye beyond its first range, measure: overshoot, of: dye, below: 1e-14}
    - name: mean error of depth, Delaunay mesh, m (paper's VMM)
      set: &delaunay ["mesh={file: channel.msh}"]
      error: depth
      below: 0.0227
      paper: begnudelli
      published: 0.0233
      as_printed: &best
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices, time.step=0.2,
         scheme.scalar_limit_at=vertices]
    # The paper's other schemes. Without --as-printed these only repeat the value above.
    - name: mean error of depth, Delaunay mesh, m (paper's CMM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0227
      as_printed: [scheme.flux=roe, scheme.limiter=lcd, time.step=0.2]
    - name: mean error of depth, Delaunay mesh, m (paper's CVM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0486
      as_printed: [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices, time.step=0.2]
    - name: mean error of depth, Delaunay mesh, m (paper's CVV)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0494
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices,
         scheme.fluxes_at=end_points, time.step=0.2]
    - name: mean error of depth, Delaunay mesh, m (paper's VVM)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0487
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices, time.step=0.2]
    - name: mean error of depth, Delaunay mesh, m (paper's VVV)
      set: *delaunay
      error: depth
      paper: begnudelli
      published: 0.0494
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices, scheme.fluxes_at=end_points, time.step=0.2]
    - name: mean error of dye, Delaunay mesh (paper's VMM with CVM)
      set: *delaunay
      error: dye
      below: 0.0159
      paper: begnudelli
      published: 0.0269
      as_printed: *best
    # The paper's other schemes. Without --as-printed these only repeat the value above.
    - name: mean error of dye, Delaunay mesh (paper's VMM with CMM)
      set: *delaunay
      error: dye
      paper: begnudelli
      published: 0.0159
      as_printed: [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices, time.step=0.2]
    - name: mean error of dye, Delaunay mesh (paper's VMM with VMM)
      set: *delaunay
      error: dye
      paper: begnudelli
      published: 0.0166
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices, time.step=0.2,
         scheme.scalar_slopes_from=vertices]
    - name: mean error of dye, Delaunay mesh (paper's VMM with VVM)
      set: *delaunay
      error: dye
      paper: begnudelli
      published: 0.027
      as_printed:
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices, time.step=0.2,
         scheme.scalar_slopes_from=vertices, scheme.scalar_limit_at=vertices]
