# Flow over a bump that turns supercritical on the crest and jumps back: Begnudelli and Sanders
# (2006), Eq. 43, on 4,000 triangles. The published figures are their Table 1. The limits are half
# of its best for the level, and its best for the discharge.
title: Bump with a hydraulic jump
mesh:
  rectangle: {x: [0, 25], y: [0, 1], cells: [200, 5], shape: triangles}
bed: "max(0, 0.2 - 0.05 * (x - 10)^2)"
initial: {level: 0.33}
boundaries:
  - {at: west, type: discharge, value: 0.18}
  - {at: east, type: level, value: 0.33}
time: {end: 500}
expect:
  exact:
    steady: {unit_discharge: 0.18, outlet_depth: 0.33}
  checks:
    - name: mean error of level, m (paper's VMM)
      error: level
      below: 2.8e-4
      paper: begnudelli
      published: 5.56e-4
      as_printed: &vmm [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices]
    - name: mean error of discharge, m2/s (paper's VMM)
      error: discharge_x
      below: 2.46e-3
      paper: begnudelli
      published: 3.75e-3
      as_printed: *vmm
    # The paper's other schemes. Without --as-printed these only repeat the values above.
    - name: mean error of level, m (paper's CMM)
      error: level
      paper: begnudelli
      published: 1.63e-3
      as_printed: &cmm [scheme.flux=roe, scheme.limiter=lcd]
    - name: mean error of discharge, m2/s (paper's CMM)
      error: discharge_x
      paper: begnudelli
      published: 1.38e-2
      as_printed: *cmm
    - name: mean error of level, m (paper's CVM)
      error: level
      paper: begnudelli
      published: 7.60e-4
      as_printed: &cvm [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices]
    - name: mean error of discharge, m2/s (paper's CVM)
      error: discharge_x
      paper: begnudelli
      published: 2.67e-3
      as_printed: *cvm
    - name: mean error of level, m (paper's CVV)
      error: level
      paper: begnudelli
      published: 7.57e-4
      as_printed: &cvv
        [scheme.flux=roe, scheme.limiter=lcd, scheme.limit_at=vertices,
         scheme.fluxes_at=end_points]
    - name: mean error of discharge, m2/s (paper's CVV)
      error: discharge_x
      paper: begnudelli
      published: 2.64e-3
      as_printed: *cvv
    - name: mean error of level, m (paper's VVM)
      error: level
      paper: begnudelli
      published: 7.60e-4
      as_printed: &vvm
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices]
    - name: mean error of discharge, m2/s (paper's VVM)
      error: discharge_x
      paper: begnudelli
      published: 3.94e-3
      as_printed: *vvm
    - name: mean error of level, m (paper's VVV)
      error: level
      paper: begnudelli
      published: 7.58e-4
      as_printed: &vvv
        [scheme.flux=roe, scheme.limiter=lcd, scheme.slopes_from=vertices,
         scheme.limit_at=vertices, scheme.fluxes_at=end_points]
    - name: mean error of discharge, m2/s (paper's VVV)
      error: discharge_x
      paper: begnudelli
      published: 2.46e-3
      as_printed: *vvv
