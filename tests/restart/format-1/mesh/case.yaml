mesh: {rectangle: {x: [0, 12], y: [0, 4], cells: [6, 2], shape: irregular}}
scheme: {local_steps: true}
friction: {manning: 0.03}
rain: 500
boundaries: [{at: west, type: discharge, value: 1}, {at: east, type: free}]
initial: {depth: "x < 6 ? 1 : 0.2"}
time: {end: 2}
scalars: [{name: dye, initial: x, decay: 0.1}]
infiltration: {rate: 100}
inflows: [{at: x > 9, discharge: 0.1}]
output:
  every: 1
  gauges: [{name: middle, x: 6.5, y: 1}]
  lines: [{name: dam, line: [[6, -1], [6, 5]]}]
