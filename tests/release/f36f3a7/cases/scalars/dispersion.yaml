# A Gaussian cloud in a uniform current stays Gaussian: its covariance grows by twice the dispersion
# tensor each second, here from 25 I to [[105, 30], [30, 65]] m2, whose determinant is 5925 m4. A
# second scalar, with a source and decay, tends to their ratio.
title: Dispersion, decay and a source
mesh:
  rectangle: {x: [-40, 70], y: [-40, 40], cells: [110, 80], shape: irregular}
initial: {depth: 0.2, velocity_x: 0.2}
boundaries: [{at: west, type: free}, {at: east, type: free}]
scalars:
  - name: cloud
    initial: "exp(-(x^2 + y^2) / 50)"
    dispersion: {xx: 0.4, xy: 0.15, yy: 0.2}
  - {name: heat, initial: 1, source: 0.03, decay: 0.01}
time: {end: 100}
expect:
  exact:
    cloud: "25 / sqrt(5925) * exp(-(65 * (x - 20)^2 - 60 * (x - 20) * y + 105 * y^2) / 11850)"
    heat: "3 - 2 * exp(-0.01 * t)"
  checks:
    - {name: relative error of the cloud, error: cloud, norm: relative, below: 0.01}
    - {name: mass error of the cloud, measure: mass_error, of: cloud, below: 1e-13}
    - {name: greatest error with source and decay, error: heat, norm: max, below: 1e-12}
    - {name: mass error with source and decay, measure: mass_error, of: heat, below: 1e-12}
