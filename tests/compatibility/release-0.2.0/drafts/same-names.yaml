# The built-in rules have a relief_value and a settlement_point_price too.
format: 1
id: same-names
title: Some relief is added to GTBD, and a price is reported
status: draft
extends: nprr1311
add:
  parameters:
    relief_value: {cite: 6.5.7.3.1(2)(z), says: The MW of relief., value: 50, unit: MW}
  steps:
    add_relief: {cite: 6.5.7.3.1(2)(z), says: The pricing run serves them., add_to_gtbd: relief_value}
  outputs:
    settlement_point_price: {cite: 6.6.1.1, says: Twice the energy price., unit: $/MWh, value: 2 * energy_price}
examples:
  - name: 100 MW of ERS and 20 of relief, at a cent each
    set: {relief_value: 20}
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: ers, mw: 100}]
    expect: {steps.relief_value: 20, adders.energy: 1.2, outputs.settlement_point_price: 142.4}
