# yaml-language-server: $schema=../schema/scenario.schema.json
# Two days of the demo's wind farm and solar park, whose weather is forecast with errors.
name: forecast
time: {start: 2025-06-16 00:00, zone: Europe/Berlin, step: 1h, periods: 48}
offer: {reserve: 0}
tso:
  case: demo/transmission.m
  profiles:
    demand: {file: demo/profiles.csv, column: transmission, repeat: true}
    price: {file: demo/profiles.csv, column: price, repeat: true}
  load: demand
  generators:
    - {name: gen1, cost: [0.3, price, 0]}
dsos:
  - name: farms
    pcc_bus: 3
    case: demo/farms.m
    load: {file: demo/profiles.csv, column: homes, repeat: true}
    profiles:
      sun: {file: demo/profiles.csv, column: sun, repeat: true, forecast: {error: 0.2, correlation: 0.8}}
      wind: {file: demo/profiles.csv, column: wind, repeat: true, forecast: {error: 0.2, correlation: 0.8}}
    units:
      - {name: wind farm, bus: 11, shape: wind, rating_mw: 5, cost: [0, 2, 0], availability: wind}
      - {name: solar park, bus: 12, shape: pv, rating_mw: 4, availability: sun}
