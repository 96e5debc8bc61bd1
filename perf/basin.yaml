# The throughput benchmark: a million triangles, all of them wet.
title: Basin
mesh:
  rectangle: {x: [0, 1000], y: [0, 1000], cells: [500, 500], shape: triangles}
friction: {manning: 0.03}
initial:
  depth:
    - {value: 2}
    - {value: 10, where: {circle: [500, 500, 200]}}
time: {end: 5}
