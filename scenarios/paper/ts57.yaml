name: ts57
seed: 1
tso:
  case: pglib_opf_case57_ieee.m
dsos:
  - {name: ds33, pcc_bus: 7, file: ds33.yaml}
  - {name: ds136, pcc_bus: 34, file: ds136.yaml}
  - {name: ds533, pcc_bus: 48, file: ds533.yaml}
