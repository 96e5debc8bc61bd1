# A flood of 64 hours in the White River at Muncie, from an example project of HEC-RAS (US Army Corps
# of Engineers). Its lateral structures are left out. There are no measurements, so the two methods
# for rivers are compared with each other all through the flood. The limit is a fifth of the
# centimetre to which a staff gauge is read.
title: Muncie
mesh:
  channel: {sections: muncie_1d/Muncie.g05, unit: ft}
initial: steady
boundaries:
  - {at: upstream, type: discharge, value: {file: muncie_1d/inflow.csv}}
  - {at: downstream, type: normal, slope: 0.00064}
time: {end: 64 h}
output:
  gauges: [{name: head, chainage: 100}, {name: middle, chainage: 2400}, {name: foot, chainage: 4600}]
  gauge_every: 10 min
expect:
  checks:
    - {name: volume error, measure: volume_error, below: 1e-11}
    - {name: volume error by mast, set: &mast [scheme.method=mast], measure: volume_error, below: 1e-11}
    - {name: "head: worst difference of depth from mast's, m", series: depth, gauge: head, against: *mast, norm: max, below: 0.002}
    - {name: "middle: worst difference of depth from mast's, m", series: depth, gauge: middle, against: *mast, norm: max, below: 0.002}
    - {name: "foot: worst difference of depth from mast's, m", series: depth, gauge: foot, against: *mast, norm: max, below: 0.002}
