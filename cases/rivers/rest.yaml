# Water at rest over the irregular bed and width of Goutal and Maurel (1997): test 1 of Catella, Paris
# and Solari (2008). The second survey is the Reyran valley, where pools lie between dry sections.
# Both files are from MASCARET's examples, and are found with --data.
title: Rivers at rest
mesh:
  channel: {sections: goutal_maurel_channel/mascaret0.geo, spacing: 5}
initial: {level: 12}
boundaries:
  - {at: upstream, type: discharge, value: 0}
  - {at: downstream, type: level, value: 12}
time: {end: 1000}
expect:
  exact: {level: 12}
  checks:
    - {name: "greatest speed, m/s", measure: greatest_speed, below: 1e-12}
    - {name: "worst error of level, m", error: level, norm: max, below: 1e-12, paper: catella, as_printed: [scheme.assignment=printed]}
    - {name: "worst error of level at a Courant number of 0.1, m", set: [scheme.cfl=0.1, time.end=200], error: level, norm: max, below: 1e-12, paper: catella, as_printed: [scheme.assignment=printed]}
    - name: greatest speed in a valley with dry sections, m/s
      set: &valley [mesh.channel.sections=malpasset_1d/mascaret0.geo, mesh.channel.spacing=25,
                    initial.level=60, "boundaries=[]"]
      measure: greatest_speed
      below: 1e-11
    - {name: "greatest speed by mast, m/s", set: [scheme.method=mast], measure: greatest_speed, below: 1e-12}
    - name: energy after a nudge, over that at the start
      set: [initial.velocity_x=1e-9, output.every=50]
      measure: energy_gain
      below: 1.01
    - name: the same in the valley
      set: [mesh.channel.sections=malpasset_1d/mascaret0.geo, mesh.channel.spacing=25, initial.level=60,
            "boundaries=[]", initial.velocity_x=1e-9, output.every=50]
      measure: energy_gain
      below: 1.01
