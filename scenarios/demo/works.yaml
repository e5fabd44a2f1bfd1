# yaml-language-server: $schema=../../schema/dso.schema.json
# An industrial park with its own turbine, and a cold store that can be turned down.
case: works.m
profiles:
  industry: {file: profiles.csv, column: industry, repeat: true}
  sun: {file: profiles.csv, column: sun, repeat: true}
load: industry
units:
  - {name: turbine, bus: 5, shape: machine, rating_mw: 5, cost: [1, 43, 0], ramp_mw_per_hour: 3}
  - {name: halls, bus: 10, shape: inverter, rating_mw: 2, availability: sun}
  # A load has negative output. This one costs nothing at its full 1 MW, and more the further it is turned down.
  - name: cold store
    bus: 7
    polygon: [[-1, -0.3], [-0.2, -0.06], [-0.2, 0.06], [-1, 0.1]]
    cost: [8, 60, 52]
