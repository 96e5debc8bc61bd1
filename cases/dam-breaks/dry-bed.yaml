# The dam break on a dry bed of Begnudelli and Sanders (2006), on 3,920 triangles.
title: Dam break on a dry bed
mesh:
  rectangle: {x: [0, 5000], y: [0, 1000], cells: [70, 14], shape: triangles}
initial:
  depth: "x < 2500 ? 5 : 0"
time: {end: 150}
