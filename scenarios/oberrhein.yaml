# A summer day on pandapower's two Oberrhein feeders, each with its own tap changer. Give the grids' folders with --case-path.
name: oberrhein
time: {start: 2025-06-21 00:00, step: 1h, periods: 24}
tso: {case: pglib_opf_case30_ieee.m, load: 0.7}
dsos:
  - name: north
    pcc_bus: 12
    case: mv_oberrhein.json
    pcc: 58
    tap_changers: case
    voltage_limits: [0.95, 1.05]
    profiles:
      homes: [0.4, 0.35, 0.3, 0.3, 0.3, 0.35, 0.5, 0.65, 0.7, 0.65, 0.6, 0.6, 0.6, 0.55, 0.55, 0.6, 0.7, 0.85, 0.9, 0.9, 0.85, 0.75, 0.6, 0.5]
      sun: [0, 0, 0, 0, 0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1, 0.95, 0.85, 0.7, 0.5, 0.3, 0.15, 0.05, 0, 0, 0, 0]
    load: homes
    units: [{name: solar park, bus: 36, shape: pv, rating_mw: 14, availability: sun}]
  - name: south
    pcc_bus: 10
    case: mv_oberrhein.json
    pcc: 318
    tap_changers: case
    voltage_limits: [0.95, 1.05]
    profiles:
      homes: [0.4, 0.35, 0.3, 0.3, 0.3, 0.35, 0.5, 0.65, 0.7, 0.65, 0.6, 0.6, 0.6, 0.55, 0.55, 0.6, 0.7, 0.85, 0.9, 0.9, 0.85, 0.75, 0.6, 0.5]
      sun: [0, 0, 0, 0, 0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1, 0.95, 0.85, 0.7, 0.5, 0.3, 0.15, 0.05, 0, 0, 0, 0]
    load: homes
    units: [{name: solar park, bus: 3, shape: pv, rating_mw: 14, availability: sun}]
