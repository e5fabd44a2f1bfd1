# yaml-language-server: $schema=../../schema/dso.schema.json
# Little load and large plants at the end of long lines: here the voltage limits bind.
case: farms.m
profiles:
  homes: {file: profiles.csv, column: homes, repeat: true}
  sun: {file: profiles.csv, column: sun, repeat: true}
  wind: {file: profiles.csv, column: wind, repeat: true}
load: homes
units:
  - {name: wind farm, bus: 11, shape: wind, rating_mw: 5, cost: [0, 2, 0], availability: wind}
  - {name: solar park, bus: 12, shape: pv, rating_mw: 4, availability: sun}
  - {name: biogas, bus: 4, shape: machine, rating_mw: 1.5, cost: [3, 42, 0]}
