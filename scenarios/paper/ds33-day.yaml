# ds33.yaml with profiles, storage and ramp limits.
case: case33bw.m
close_open_branches: true
pcc_voltage: [0.95, 1.05]
profiles:
  demand: {file: LoadProfile_summer.csv, column: L1-A_pload, normalize: peak}
  sun: {file: RESProfile_summer.csv, column: PV5, normalize: peak}
  wind: {file: REAL_TIME_wind_summer.csv, column: 317_WIND_1, normalize: peak, start: 2020-07-13 00:00}
  price: {file: Grosshandelspreise_summer.csv, column: "Deutschland/Luxemburg [€/MWh] Berechnete Auflösungen", scale: 0.4, start: 2024-07-08 00:00}
load: demand
units:
  - name: pv1
    bus: 18
    cost: [0, 0, 0]
    polygon: [[0, 0], [1.5, -0.72], [1.5, 0.72]]
    availability: sun
  - name: wind1
    bus: 25
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.4, -0.66], [2, -0.66], [2, 0.82], [0.4, 0.82]]
    availability: wind
  - name: machine1
    bus: 33
    cost: [1.93, 34.7, 0]
    polygon: [[0.3, -0.6], [1.2, -0.6], [1.5, -0.3], [1.5, 0.675], [0.9, 1.02], [0.3, 1.125]]
    ramp_mw_per_hour: 1.5
  - name: inverter1
    bus: 22
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
    availability: sun
  - name: fourquadrant1
    bus: 12
    cost: [4.39, price, 0]
    polygon: [[-1, -0.4], [-0.4, -1], [0.4, -1], [1, -0.4], [1, 0.4], [0.4, 1], [-0.4, 1], [-1, 0.4]]
    storage: {capacity_mwh: 2, initial_mwh: 1, efficiency: 0.95}
