# yaml-language-server: $schema=../schema/scenario.schema.json
# The demo's town alone, against a day of made-up prices.
name: feeder
time: {start: 2025-06-16 00:00, zone: Europe/Berlin, step: 1h, periods: 24}
tso:
  price: {file: demo/profiles.csv, column: price, repeat: true}
  voltage_pu: 1.02
dsos:
  - {name: town, file: demo/town.yaml}
