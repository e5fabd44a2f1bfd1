# case136ma, meshed, with 10 units of five capability shapes.
case: case136ma.m
close_open_branches: true
pcc_voltage: [0.95, 1.05]
offer: {gammas: [0.999, 1.02, 1.03], targets: [-0.05, 0, 0.1, 0.2]}  # the paper's constants, for method: paper
units:
  - name: pv1
    bus: 14
    cost: [1.55, 35, 0]
    polygon: [[0, 0], [2.5, -1.2], [2.5, 1.2]]
  - name: wind1
    bus: 33
    cost: [1.44, 28.3, 0]
    polygon: [[0, 0], [0.6, -0.99], [3, -0.99], [3, 1.23], [0.6, 1.23]]
  - name: machine1
    bus: 48
    cost: [1.16, 34.7, 0]
    polygon: [[0.5, -1], [2, -1], [2.5, -0.5], [2.5, 1.125], [1.5, 1.7], [0.5, 1.875]]
  - name: inverter1
    bus: 61
    cost: [0.67, 34.2, 0]
    polygon: [[0, -1.8], [2.4, -1.8], [3, -0.6], [3, 0.6], [2.4, 1.8], [0, 1.8]]
  - name: fourquadrant1
    bus: 75
    cost: [2.93, 30.7, 0]
    polygon: [[-1.5, -0.6], [-0.6, -1.5], [0.6, -1.5], [1.5, -0.6], [1.5, 0.6], [0.6, 1.5], [-0.6, 1.5], [-1.5, 0.6]]
  - name: pv2
    bus: 84
    cost: [1.16, 28.8, 0]
    polygon: [[0, 0], [2.5, -1.2], [2.5, 1.2]]
  - name: wind2
    bus: 95
    cost: [0.92, 30.5, 0]
    polygon: [[0, 0], [0.6, -0.99], [3, -0.99], [3, 1.23], [0.6, 1.23]]
  - name: machine2
    bus: 107
    cost: [1.41, 31.5, 0]
    polygon: [[0.5, -1], [2, -1], [2.5, -0.5], [2.5, 1.125], [1.5, 1.7], [0.5, 1.875]]
  - name: inverter2
    bus: 117
    cost: [1.66, 33.9, 0]
    polygon: [[0, -1.8], [2.4, -1.8], [3, -0.6], [3, 0.6], [2.4, 1.8], [0, 1.8]]
  - name: fourquadrant2
    bus: 134
    cost: [2.58, 35.9, 0]
    polygon: [[-1.5, -0.6], [-0.6, -1.5], [0.6, -1.5], [1.5, -0.6], [1.5, 0.6], [0.6, 1.5], [-0.6, 1.5], [-1.5, 0.6]]
