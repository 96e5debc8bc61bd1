mesh: {channel: {x: [0, 12], cells: 8, width: 4}}
friction: {manning: 0.03}
rain: 500
boundaries: [{at: west, type: discharge, value: 1}, {at: east, type: free}]
initial: {depth: "x < 6 ? 1 : 0.2"}
time: {end: 2}
output: {every: 1}
