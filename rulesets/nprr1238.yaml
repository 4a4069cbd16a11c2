# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1238
title: Voluntary Early Curtailment Load is added to GTBD, with a curve
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  parameters:
    vecl_first_price:
      cite: 6.5.7.3.1(2)(g)
      says: The price of the first MW of deployed VECL.
      formula: deployed_load_first_price
      unit: $/MWh
    vecl_last_price:
      cite: 6.5.7.3.1(2)(g)
      says: The price of the last MW of deployed VECL.
      formula: deployed_load_last_price
      unit: $/MWh
  categories:
    vecl:
      cite: 6.5.7.3.1(1)(j)
      says: Voluntary Early Curtailment Load, which comes in over half an hour and fades over an hour after recall.
      ramp: 30 minutes
      restoration: 1 hour
  steps:
    add_vecl:
      cite: 6.5.7.3.1(2)(g)
      says: The pricing run serves the curtailed Load too.
      add_to_gtbd: sum(vecl.mw)
    vecl_curve:
      cite: 6.5.7.3.1(2)(g)
      says: The same MW are offered back on a rising curve of their own, as those of Load Resources are.
      mark: unconfirmed
      offer_curve:
        mw: sum(vecl.mw)
        first_price: vecl_first_price
        last_price: vecl_last_price
examples:  # synthetic
  - name: 300 MW count 12 / 30 while ramping and 45 / 60 after recall, so 345 MW and $3.45 on a one-cent-a-MW fleet
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: vecl, mw: 300, start: 2026-08-12T19:18}
        - {kind: vecl, mw: 300, recall: 2026-08-12T19:15}
    expect: {steps.vecl: [120, 225], adders.energy: 3.45}
  - name: FLEET has 25 MW to spare, so 75 of the 100 MW come from their curve, at 300 + 0.75 x 400 = $600
    case: {<<: *grid, gtbd_mw: 9975, deployments: [{kind: vecl, mw: 100}]}
    expect: {pricing.system_lambda: 600}
