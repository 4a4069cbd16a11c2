format: 1
id: standby
title: A shortfall of PRC is added to GTBD, and spare MW are paid for
status: draft
extends: nprr1323
add:
  inputs:
    prc: {cite: 6.5.7.5, says: Physical Responsive Capability., unit: MW, column: PRC}
    standby_rate:
      cite: 6.9(1)
      says: What a unit is paid for each spare MW.
      of: resource
      unit: $/MWh
      default: 0
      column: Standby Rate
  steps:
    add_prc_shortfall:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run also serves the MW by which PRC is short.
      add_to_gtbd: max(3000 MW - prc, 0)
  outputs:
    standby_payment:
      cite: 6.9(2)
      says: A unit is paid its rate on the MW above its Base Point.
      unit: $/h
      value: standby_rate * (hsl - dispatch_run.base_point)
examples:
  - name: 100 MW of ERS and 200 of shortfall at a cent each; PEAKER's 200 spare MW at $4
    case: ../case.yaml
    expect: {adders.energy: 3, outputs.standby_payment.PEAKER: 800}
