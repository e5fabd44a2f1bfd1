# ds533.yaml with profiles, storage and ramp limits.
case: case533mt_hi.m
close_open_branches: true
pcc_voltage: [0.95, 1.05]
profiles:
  demand: {file: LoadProfile_summer.csv, column: L1-A_pload, normalize: peak}
  sun: {file: RESProfile_summer.csv, column: PV8, normalize: peak}
  wind: {file: REAL_TIME_wind_summer.csv, column: 303_WIND_1, normalize: peak, start: 2020-07-13 00:00}
  price: {file: Grosshandelspreise_summer.csv, column: "Deutschland/Luxemburg [€/MWh] Berechnete Auflösungen", scale: 0.4, start: 2024-07-08 00:00}
load: demand
units:
  - name: pv1
    bus: 20
    cost: [0, 0, 0]
    polygon: [[0, 0], [1, -0.48], [1, 0.48]]
    availability: sun
  - name: wind1
    bus: 46
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.3, -0.495], [1.5, -0.495], [1.5, 0.615], [0.3, 0.615]]
    availability: wind
  - name: machine1
    bus: 72
    cost: [2.9, 34.7, 0]
    polygon: [[0.2, -0.4], [0.8, -0.4], [1, -0.2], [1, 0.45], [0.6, 0.68], [0.2, 0.75]]
    ramp_mw_per_hour: 1
  - name: inverter1
    bus: 102
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
    availability: sun
  - name: fourquadrant1
    bus: 124
    cost: [8.78, price, 0]
    polygon: [[-0.5, -0.2], [-0.2, -0.5], [0.2, -0.5], [0.5, -0.2], [0.5, 0.2], [0.2, 0.5], [-0.2, 0.5], [-0.5, 0.2]]
    storage: {capacity_mwh: 1, initial_mwh: 0.5, efficiency: 0.95}
  - name: pv2
    bus: 150
    cost: [0, 0, 0]
    polygon: [[0, 0], [1, -0.48], [1, 0.48]]
    availability: sun
  - name: wind2
    bus: 176
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.3, -0.495], [1.5, -0.495], [1.5, 0.615], [0.3, 0.615]]
    availability: wind
  - name: machine2
    bus: 202
    cost: [3.51, 31.5, 0]
    polygon: [[0.2, -0.4], [0.8, -0.4], [1, -0.2], [1, 0.45], [0.6, 0.68], [0.2, 0.75]]
    ramp_mw_per_hour: 1
  - name: inverter2
    bus: 228
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
    availability: sun
  - name: fourquadrant2
    bus: 254
    cost: [7.73, price, 0]
    polygon: [[-0.5, -0.2], [-0.2, -0.5], [0.2, -0.5], [0.5, -0.2], [0.5, 0.2], [0.2, 0.5], [-0.2, 0.5], [-0.5, 0.2]]
    storage: {capacity_mwh: 1, initial_mwh: 0.5, efficiency: 0.95}
  - name: pv3
    bus: 280
    cost: [0, 0, 0]
    polygon: [[0, 0], [1, -0.48], [1, 0.48]]
    availability: sun
  - name: wind3
    bus: 306
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.3, -0.495], [1.5, -0.495], [1.5, 0.615], [0.3, 0.615]]
    availability: wind
  - name: machine3
    bus: 332
    cost: [2.11, 31.1, 0]
    polygon: [[0.2, -0.4], [0.8, -0.4], [1, -0.2], [1, 0.45], [0.6, 0.68], [0.2, 0.75]]
    ramp_mw_per_hour: 1
  - name: inverter3
    bus: 361
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
    availability: sun
  - name: fourquadrant3
    bus: 384
    cost: [7.78, price, 0]
    polygon: [[-0.5, -0.2], [-0.2, -0.5], [0.2, -0.5], [0.5, -0.2], [0.5, 0.2], [0.2, 0.5], [-0.2, 0.5], [-0.5, 0.2]]
    storage: {capacity_mwh: 1, initial_mwh: 0.5, efficiency: 0.95}
  - name: pv4
    bus: 410
    cost: [0, 0, 0]
    polygon: [[0, 0], [1, -0.48], [1, 0.48]]
    availability: sun
  - name: wind4
    bus: 439
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.3, -0.495], [1.5, -0.495], [1.5, 0.615], [0.3, 0.615]]
    availability: wind
  - name: machine4
    bus: 470
    cost: [4.08, 28, 0]
    polygon: [[0.2, -0.4], [0.8, -0.4], [1, -0.2], [1, 0.45], [0.6, 0.68], [0.2, 0.75]]
    ramp_mw_per_hour: 1
  - name: inverter4
    bus: 488
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
    availability: sun
  - name: fourquadrant4
    bus: 514
    cost: [8.98, price, 0]
    polygon: [[-0.5, -0.2], [-0.2, -0.5], [0.2, -0.5], [0.5, -0.2], [0.5, 0.2], [0.2, 0.5], [-0.2, 0.5], [-0.5, 0.2]]
    storage: {capacity_mwh: 1, initial_mwh: 0.5, efficiency: 0.95}
