# Eight half-hours, three of which fail: south is silent in period 2, north's load is beyond its grid in period 4,
# and the TSO's is beyond its generators in period 6. Odd names and numbers are markers that must stay private.
name: small
time: {start: 2025-10-26 01:00, zone: Europe/Berlin, step: 30m, periods: 8}
tso:
  case: transmission.m
  load: [1, 0.6, 0.7, 1.3, 1, 1.4, 100, 1]
dsos:
  - name: north
    pcc_bus: 2
    case: north.m
    load: [1, 0.8, 0.9, 1.1, 100, 1.2, 1, 1]
    units:
      - name: marker-battery
        bus: 70913
        shape: fourquadrant
        rating_mw: 1.5
        cost: [2.82842713, 41.4213562, 0]
        storage: {capacity_mwh: 1.73205081, initial_mwh: 0.9, efficiency: 0.93}
      - {name: marker-engine, bus: 2, shape: machine, rating_mw: 2, cost: [1.5, 37, 0], ramp_mw_per_hour: 1}
  - name: south
    pcc_bus: 3
    case: south.m
    silent: [2]
    units:
      - {name: "=private, \"roof\"", bus: 3, shape: inverter, rating_mw: 2, availability: [0.2, 0.4, 0.6, 0.8, 1, 0.8, 0.6, 0.4]}
      - {name: private-turbine, bus: 2, shape: box, rating_mw: 1, cost: [3.31662479, 39.6180339, 0]}
