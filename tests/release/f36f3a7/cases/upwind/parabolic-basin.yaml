# Thacker's (1981) radial oscillation with a solute, for four periods: Murillo, Garcia-Navarro and
# Burguete, section 6.1. After whole periods the exact solution is the initial state.
title: Parabolic basin with a solute
mesh:
  rectangle: {x: [-2000, 2000], y: [-2000, 2000], cells: [160, 160], shape: quads}
bed: "20 * ((x^2 + y^2) / 1500^2 - 1)"
initial:
  depth: &depth "max(0, 20 * (1500 / 1200)^2 * (1 - (x^2 + y^2) / 1200^2))"
scalars: [{name: solute, initial: &solute "exp(-sqrt(x^2 + y^2) / 2400)"}]
scheme: {method: roe-upwind}
time: {end: 951.56}
output: {every: 50}
expect:
  exact: {depth: *depth, solute: *solute}
  checks:
    - {name: relative error of depth, error: depth, norm: relative}
    - name: order of the depth
      order: depth
      norm: relative
      against: &coarse ["mesh.rectangle.cells=[80, 80]"]
      above: 0.7
    - {name: relative error of the solute, error: solute, norm: relative, where: &wet "x^2 + y^2 < 1150^2"}
    - {name: order of the solute, order: solute, norm: relative, where: *wet, against: *coarse, above: 0.5}
    - {name: volume error, measure: volume_error, below: 1e-12}
    - {name: error of the solute's mass, measure: mass_error, of: solute, below: 1e-12}
    - {name: overshoot of the concentration, measure: overshoot, of: solute, below: 1e-14}
    - {name: steps, measure: steps}
    - {name: steps limited by theta, measure: statistic, of: steps_limited_by_sources}
    - {name: cells redistributed, measure: statistic, of: redistributions}
    - {name: steps halved, measure: statistic, of: halved_steps}
