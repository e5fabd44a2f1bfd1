# ds33.yaml with free solar, cheap wind and dear machines.
case: case33bw.m
close_open_branches: true
pcc_voltage: [0.95, 1.05]
units:
  - name: pv1
    bus: 18
    cost: [0, 0, 0]
    polygon: [[0, 0], [1.5, -0.72], [1.5, 0.72]]
  - name: wind1
    bus: 25
    cost: [0, 2, 0]
    polygon: [[0, 0], [0.4, -0.66], [2, -0.66], [2, 0.82], [0.4, 0.82]]
  - name: machine1
    bus: 33
    cost: [1.93, 60, 0]
    polygon: [[0.3, -0.6], [1.2, -0.6], [1.5, -0.3], [1.5, 0.675], [0.9, 1.02], [0.3, 1.125]]
  - name: inverter1
    bus: 22
    cost: [0, 0, 0]
    polygon: [[0, -0.9], [1.2, -0.9], [1.5, -0.3], [1.5, 0.3], [1.2, 0.9], [0, 0.9]]
  - name: fourquadrant1
    bus: 12
    cost: [4.39, 30.7, 0]
    polygon: [[-1, -0.4], [-0.4, -1], [0.4, -1], [1, -0.4], [1, 0.4], [0.4, 1], [-0.4, 1], [-1, 0.4]]
