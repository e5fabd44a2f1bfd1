name: ts162
seed: 1
tso:
  case: pglib_opf_case162_ieee_dtc.m
dsos:
  - {name: ds33, pcc_bus: 75, file: ds33.yaml}
  - {name: ds136, pcc_bus: 109, file: ds136.yaml}
  - {name: ds533, pcc_bus: 129, file: ds533.yaml}
