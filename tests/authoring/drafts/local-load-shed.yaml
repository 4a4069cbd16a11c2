format: 1
id: local-load-shed
title: Local Load curtailment is priced at its place
status: draft
extends: nprr1311
source: A made-up proposal
add:
  inputs:
    loss_factor:
      cite: 6.5.7.3.1(1)(j)
      says: The losses that a curtailment avoids.
      of: deployment
      default: 0%
      least: 0
      most: 1
  categories:
    local_curtailment:
      cite: 6.5.7.3.1(1)(j)
      says: Load that ERCOT curtails for a local problem.
      restoration: 3 hrs
      restoration_shape: [[0, 1], [0.25, 0.9], [0.5, 0.5], [0.75, 0.1], [1, 0]]
  steps:
    add_local_curtailment:
      cite: 6.5.7.3.1(2)(l)
      says: The pricing run serves the curtailed Load and its losses, at its place.
      add_at_place: local_curtailment.mw * (1 + loss_factor)
  outputs:
    shadow_price_change:
      cite: 6.5.7.3.1(5)
      says: The change in each constraint's shadow price.
      unit: $/MWh
      value: pricing_run.shadow_price - dispatch_run.shadow_price
    service_adder_cost:
      cite: 6.5.7.3.1(6)
      says: Each service's adder times the MW awarded.
      unit: $/hr
      value: service_adder * sum_over_resources(dispatch_run.award)
examples:
  - name: 150 x 1.1 = 165 MW in the city. PEAKER sets $80, so the line goes from 20 to 60, and RRS from 5 to 5 + 80 - 55; 25 x 50 = 1,250
    case: &city
      time: 2026-08-12T19:30
      gtbd_mw: 600
      demand_curves: {rrs: [[0, 1000], [50, 1000]], regdn: [[0, 1000], [20, 1000]]}
      resources:
        - {name: WEST, hsl: 1000, lsl: 0, output: 500, offer: [[0, 20]], as_capability: {regdn: 100}, as_offers: [{mw: 100, regdn: 2}]}
        - {name: CITY, hsl: 300, lsl: 0, output: 100, offer: [[0, 30], [300, 60]], as_capability: {rrs: 60}, as_offers: [{mw: 60, rrs: 5}]}
        - {name: PEAKER, hsl: 500, lsl: 0, output: 0, offer: [[0, 80]]}
      constraints:
        - {name: LINE, competitive: true, limit_mw: 500, flow_mw: 500, max_shadow_price: 3500, shift_factors: {WEST: 1}}
      deployments:
        - {kind: local_curtailment, mw: 150, node: CITY, inputs: {loss_factor: 10%}}
    expect:
      gtbd_adjustment_mw: 165
      adders.energy: 40
      outputs.shadow_price_change: {LINE: 40}
      outputs.service_adder_cost: {rrs: 1250, regdn: 0}
  - name: 45 minutes after recall, 150 x 0.9 x 1.1 = 148.5 MW at $0.10 each
    case:
      <<: *city
      deployments: [{kind: local_curtailment, mw: 150, node: CITY, recall: 2026-08-12T18:45, inputs: {loss_factor: 10%}}]
    expect: {gtbd_adjustment_mw: 148.5, outputs.shadow_price_change: {LINE: 14.85}}
  - name: 100 MW in the west with no loss factor are served by WEST, and move nothing
    case:
      <<: *city
      deployments: [{kind: local_curtailment, mw: 100, node: WEST}]
    expect: {gtbd_adjustment_mw: 100, adders.energy: 0, outputs.shadow_price_change: {LINE: 0}}
