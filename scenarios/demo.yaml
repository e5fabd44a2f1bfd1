# yaml-language-server: $schema=../schema/scenario.schema.json
# A summer day with three DSOs. All grids and profiles are made up.
name: demo
time: {start: 2025-06-16 00:00, zone: Europe/Berlin, step: 1h, periods: 24}
outlook: {horizon: 24h}
tso:
  case: demo/transmission.m
  profiles:
    demand: {file: demo/profiles.csv, column: transmission, repeat: true}
    price: {file: demo/profiles.csv, column: price, repeat: true}
  load: demand
  generators:
    - {name: gen1, cost: [0.3, price, 0]}
dsos:
  - {name: town, pcc_bus: 2, file: demo/town.yaml}
  - {name: farms, pcc_bus: 3, file: demo/farms.yaml}
  - {name: works, pcc_bus: 5, file: demo/works.yaml}
