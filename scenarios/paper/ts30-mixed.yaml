name: ts30-mixed
seed: 1
tso:
  case: pglib_opf_case30_ieee.m
dsos:
  - {name: ds33, pcc_bus: 11, file: ds33-mixed.yaml}
  - {name: ds136, pcc_bus: 16, file: ds136-mixed.yaml}
  - {name: ds533, pcc_bus: 20, file: ds533-mixed.yaml}
