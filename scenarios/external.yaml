# yaml-language-server: $schema=../schema/scenario.schema.json
# The demo's morning with a DSO that another program plays: examples/operator.py, or 'flexsim emulate' with a DSO's file.
name: external
time: {start: 2025-06-16 06:00, zone: Europe/Berlin, step: 1h, periods: 6}
tso:
  case: demo/transmission.m
  profiles:
    demand: {file: demo/profiles.csv, column: transmission, repeat: true}
    price: {file: demo/profiles.csv, column: price, repeat: true}
  load: demand
  generators:
    - {name: gen1, cost: [0.3, price, 0]}
dsos:
  - {name: lab, pcc_bus: 2, external: true}
  - {name: farms, pcc_bus: 3, file: demo/farms.yaml}
