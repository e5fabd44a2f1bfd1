# yaml-language-server: $schema=../../schema/dso.schema.json
# Homes and shops, with solar roofs, a heating plant and a battery.
case: town.m
profiles:
  homes: {file: profiles.csv, column: homes, repeat: true}
  shops: {file: profiles.csv, column: shops, repeat: true}
  sun: {file: profiles.csv, column: sun, repeat: true}
load: homes
bus_loads: {3: shops, 7: shops, 11: shops}
units:
  - {name: roofs, bus: 13, shape: inverter, rating_mw: 3, availability: sun}
  - {name: heating plant, bus: 5, shape: machine, rating_mw: 4, cost: [1.2, 38, 0], ramp_mw_per_hour: 2}
  # The cost is the battery's wear. The outlook plans its day, and what it holds after that is worth 35 a MWh.
  - name: battery
    bus: 10
    shape: fourquadrant
    rating_mw: 2
    cost: [0.5, 0, 0]
    storage: {capacity_mwh: 8, initial_mwh: 2, efficiency: 0.95, value_per_mwh: 35}
