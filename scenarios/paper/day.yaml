name: day
seed: 1
time: {start: 2016-07-11 00:00, zone: Europe/Berlin, step: 15m, periods: 96}
tso:
  case: pglib_opf_case57_ieee.m
  profiles:
    demand: {file: DAY_AHEAD_regional_Load_summer.csv, column: "1", normalize: peak, start: 2020-07-13 00:00}
  load: demand
dsos:
  - {name: ds33, pcc_bus: 7, file: ds33-day.yaml}
  - {name: ds136, pcc_bus: 34, file: ds136-day.yaml}
  - {name: ds533, pcc_bus: 48, file: ds533-day.yaml}
