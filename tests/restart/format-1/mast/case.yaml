mesh: {rectangle: {x: [0, 12], y: [0, 4], cells: [6, 2], shape: irregular}}
scheme: {method: mast}
friction: {manning: 0.03}
rain: 500
boundaries: [{at: west, type: discharge, value: 1}, {at: east, type: free}]
initial: {depth: "x < 6 ? 1 : 0.2"}
time: {end: 2}
output: {every: 1}
