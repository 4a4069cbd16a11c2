# NPRR1323, which this does not extend, replaces capped_lmp too.
format: 1
id: lmp-cap
title: No LMP is above $60
status: draft
extends: nprr1311
replace:
  steps:
    capped_lmp: {cite: 6.5.7.3(14)(d), says: An LMP is cut to $60., value: "min(dispatch_run.lmp, 60 $/MWh)"}
examples:
  - name: An LMP of $70 is cut to $60, and the $1 adder is paid on top
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: ers, mw: 100}]
    expect: {steps.settlement_point_price: {FLEET: 61}}
