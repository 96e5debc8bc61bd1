# Water that sloshes in a paraboloid, with a moving shore: Thacker (1981), with a = 1 m, r0 = 0.8 m
# and h0 = 0.1 m as in SWASHES (Delestre and others 2013), for three periods. The limit is ANUGA's
# error on this mesh. Below, 9/41 is Thacker's A and sqrt(7.848) his frequency.
title: Thacker's paraboloid
mesh:
  rectangle: {x: [-2, 2], y: [-2, 2], cells: [100, 100], shape: triangles}
bed: "0.1 * (x^2 + y^2 - 1)"
initial:
  level: "0.025 - 0.05625 * (x^2 + y^2)"
time: {end: 6.72855}
expect:
  exact:
    depth: >-
      max(0, 4 / (41 - 9 * cos(sqrt(7.848) * t))
             - 160 * (x^2 + y^2) / (41 - 9 * cos(sqrt(7.848) * t))^2)
  checks:
    - {name: relative error of depth, error: depth, norm: relative, below: 0.0096}
    - {name: volume error, measure: volume_error, below: 1e-13}
