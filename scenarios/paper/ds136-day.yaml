# ds136.yaml with profiles, storage and ramp limits.
case: case136ma.m
close_open_branches: true
pcc_voltage: [0.95, 1.05]
profiles:
  demand: {file: LoadProfile_summer.csv, column: L2-A_pload, normalize: peak}
  sun: {file: RESProfile_summer.csv, column: PV6, normalize: peak}
  wind: {file: REAL_TIME_wind_summer.csv, column: 122_WIND_1, normalize: peak, start: 2020-07-13 00:00}
  price: {file: Grosshandelspreise_summer.csv, column: "Deutschland/Luxemburg [€/MWh] Berechnete Auflösungen", scale: 0.4, start: 2024-07-08 00:00}
load: demand
units:
  - name: pv1
    bus: 14
    cost: [0, 0, 0]
    polygon: [[0, 0], [2.5, -1.2], [2.5, 1.2]]
    availability: sun
  - name: wind1
    bus: 33
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.6, -0.99], [3, -0.99], [3, 1.23], [0.6, 1.23]]
    availability: wind
  - name: machine1
    bus: 48
    cost: [1.16, 34.7, 0]
    polygon: [[0.5, -1], [2, -1], [2.5, -0.5], [2.5, 1.125], [1.5, 1.7], [0.5, 1.875]]
    ramp_mw_per_hour: 2.5
  - name: inverter1
    bus: 61
    cost: [0, 0, 0]
    polygon: [[0, -1.8], [2.4, -1.8], [3, -0.6], [3, 0.6], [2.4, 1.8], [0, 1.8]]
    availability: sun
  - name: fourquadrant1
    bus: 75
    cost: [2.93, price, 0]
    polygon: [[-1.5, -0.6], [-0.6, -1.5], [0.6, -1.5], [1.5, -0.6], [1.5, 0.6], [0.6, 1.5], [-0.6, 1.5], [-1.5, 0.6]]
    storage: {capacity_mwh: 3, initial_mwh: 1.5, efficiency: 0.95}
  - name: pv2
    bus: 84
    cost: [0, 0, 0]
    polygon: [[0, 0], [2.5, -1.2], [2.5, 1.2]]
    availability: sun
  - name: wind2
    bus: 95
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.6, -0.99], [3, -0.99], [3, 1.23], [0.6, 1.23]]
    availability: wind
  - name: machine2
    bus: 107
    cost: [1.41, 31.5, 0]
    polygon: [[0.5, -1], [2, -1], [2.5, -0.5], [2.5, 1.125], [1.5, 1.7], [0.5, 1.875]]
    ramp_mw_per_hour: 2.5
  - name: inverter2
    bus: 117
    cost: [0, 0, 0]
    polygon: [[0, -1.8], [2.4, -1.8], [3, -0.6], [3, 0.6], [2.4, 1.8], [0, 1.8]]
    availability: sun
  - name: fourquadrant2
    bus: 134
    cost: [2.58, price, 0]
    polygon: [[-1.5, -0.6], [-0.6, -1.5], [0.6, -1.5], [1.5, -0.6], [1.5, 0.6], [0.6, 1.5], [-0.6, 1.5], [-1.5, 0.6]]
    storage: {capacity_mwh: 3, initial_mwh: 1.5, efficiency: 0.95}
