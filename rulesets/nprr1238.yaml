# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1238
title: Voluntary Early Curtailment Load is added to GTBD, with a bid curve
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  parameters:
    vecl_first_price:
      cite: 6.5.7.3.1(2)(g)
      says: >-
        In the pricing run, the bid curve for deployed Voluntary Early Curtailment Load (VECL) starts at this price,
        at the first MW.
      formula: deployed_load_first_price
      unit: $/MWh
    vecl_last_price:
      cite: 6.5.7.3.1(2)(g)
      says: >-
        In the pricing run, the bid curve for deployed Voluntary Early Curtailment Load (VECL) ends at this price, at
        the last MW.
      formula: deployed_load_last_price
      unit: $/MWh
  categories:
    vecl:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        Deployed Voluntary Early Curtailment Load (VECL) counts as a reliability deployment. Its MW phase in over 30
        minutes, and phase out over one hour after recall.
      ramp: 30 minutes
      restoration: 1 hour
  steps:
    add_vecl:
      cite: 6.5.7.3.1(2)(g)
      says: The pricing run adds the MW of deployed VECL to GTBD.
      add_to_gtbd: sum(vecl.mw)
    vecl_curve:
      cite: 6.5.7.3.1(2)(g)
      says: >-
        The MW of deployed VECL are also offered to the pricing run, on a curve of their own that rises in a straight
        line from the first MW's price to the last MW's. Load Resources are treated in the same way.
      mark: unconfirmed
      offer_curve:
        mw: sum(vecl.mw)
        first_price: vecl_first_price
        last_price: vecl_last_price
examples:  # synthetic
  - name: >-
      300 MW count at 12 / 30 while ramping and another 300 at 45 / 60 after recall, so 345 MW add $3.45 at $0.01 per
      MW
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: vecl, mw: 300, start: 2026-08-12T19:18}
        - {kind: vecl, mw: 300, recall: 2026-08-12T19:15}
    expect: {steps.vecl: [120, 225], adders.energy: 3.45}
  - name: FLEET has 25 MW to spare, so 75 of the 100 MW come from the VECL curve, at 300 + 0.75 x 400 = $600
    case: {<<: *grid, gtbd_mw: 9975, deployments: [{kind: vecl, mw: 100}]}
    expect: {pricing.system_lambda: 600}
