# Thacker's (1981) radial oscillation with a solute, for four periods: Murillo, Garcia-Navarro and
# Burguete, section 6.1. The period T is 237.89 s. After whole periods the exact solution is the
# initial state.
title: Parabolic basin with a solute
mesh:
  rectangle: {x: [-2000, 2000], y: [-2000, 2000], cells: [160, 160], shape: quads}
bed: "20 * ((x^2 + y^2) / 1500^2 - 1)"
initial:
  depth: "max(0, 20 * (1500 / 1200)^2 * (1 - (x^2 + y^2) / 1200^2))"
scalars: [{name: solute, initial: &solute "exp(-sqrt(x^2 + y^2) / 2400)"}]
scheme: {method: roe-upwind}
time: {end: 951.56}
output: {every: 50}
expect:
  exact:
    # Eq. 110, with A = 0.418842 and a frequency of 0.0264121 1/s.
    depth: >-
      max(0, 20 * (0.908059 / (1 - 0.418842 * cos(0.0264121 * t))
      - (x^2 + y^2) / 1500^2 * (0.908059 / (1 - 0.418842 * cos(0.0264121 * t)))^2))
    solute: *solute
  checks:
    # At the times of their Fig. 3. Upwinding damps the wave at frequency^2 dx / (2 c), 6.2e-4 1/s,
    # and water at rest would be 0.44 off. So each limit is 0.44 (1 - exp(-6.2e-4 t)).
    - name: "basin: relative error of depth at T / 2"
      set: [time.end=118.945]
      error: depth
      norm: relative
      below: 0.031
      paper: murillo
      as_printed: &printed [scheme.solute=waves, scheme.fronts=redistribute]
    - {name: "basin: relative error of depth at T", set: &one [time.end=237.89], error: depth, norm: relative, below: 0.06, paper: murillo, as_printed: *printed}
    - {name: "basin: relative error of depth at 4 T", error: depth, norm: relative, below: 0.2, paper: murillo, as_printed: *printed}
    # The order is 1, less what is lost as the error nears its bound of 0.44.
    - name: order of the depth
      order: depth
      norm: relative
      against: &coarse ["mesh.rectangle.cells=[80, 80]"]
      above: 0.8
    # Their Fig. 4. If the wave had died, the water would lie 1.25 times as far out and the solute
    # would be 0.064 off. Each limit is the share of that which damping gives, doubled for the
    # solute's own diffusion.
    - name: "basin: relative error of the solute at T"
      set: *one
      error: solute
      norm: relative
      where: &wet "x^2 + y^2 < 1150^2"
      below: 0.018
      paper: murillo
      as_printed: *printed
    - {name: "basin: relative error of the solute at 4 T", error: solute, norm: relative, where: *wet, below: 0.057, paper: murillo, as_printed: *printed}
    # The solute has a kink at the centre and a jump at the shore, where the order may fall to 1/2.
    - {name: order of the solute, order: solute, norm: relative, where: *wet, against: *coarse, above: 0.5}
    # Round-off.
    - {name: volume error, measure: volume_error, below: 1e-12}
    - {name: water made by clamping, measure: clamped_volume, below: 1e-15}
    - {name: "basin: error of the solute's mass", measure: mass_error, of: solute, below: 1e-12, paper: murillo, as_printed: *printed}
    - {name: "basin: overshoot of the concentration", measure: overshoot, of: solute, below: 1e-14, paper: murillo, as_printed: *printed}
    # The paper's aim is the step of a flow without sources. In the deepest water, 31.25 m, that is
    # 0.643 s, and no step should have to be taken again.
    - {name: "basin: steps", measure: steps, below: 1481, paper: murillo, as_printed: *printed}
    - {name: steps halved, measure: statistic, of: halved_steps, below: 0}
    # How often a rule acts has no right value.
    - {name: steps limited by theta, measure: statistic, of: steps_limited_by_sources}
    - {name: cells redistributed, measure: statistic, of: redistributions}
