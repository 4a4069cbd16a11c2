# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr930
title: After an Outage is moved, RUC-committed Resources are offered at $4,500
status: grey-box
extends: nprr1323
source: A grey box in Section 6 of 2026-11-06, as worded on 2025-12-10
add:
  inputs:
    aan_moved_outage:
      cite: 6.5.7.3(4)(d)(iii)
      says: >-
        A case sets this to true while an Advance Action Notice is in effect under which a Resource's Outage was
        moved.
      mark: ercot
      default: false
  parameters:
    aan_ruc_offer:
      cite: 6.5.7.3(4)(d)(iii)
      says: >-
        While an Advance Action Notice that moved an Outage is in effect, every RUC-committed Resource's energy is
        offered at this price, unless VOLL is lower.
      mark: ercot
      value: 4500
      unit: $/MWh
replace:
  steps:
    market_offer:
      cite: 6.5.7.3(4)(d)
      says: >-
        A RUC-committed Resource's Energy Offer Curve is raised to at least the RUC offer floor. If RUC moved a
        Combined Cycle Train to a larger configuration, the floor applies only to the added MW. While an Advance
        Action Notice that moved an Outage is in effect, a RUC-committed Resource's whole curve is instead set to one
        price, which is never above VOLL. Other Resources keep their submitted curves.
      mark: ercot
      cases:
        - when: ruc and aan_moved_outage
          then: min(aan_ruc_offer, voll)
        - when: moved_up_by_ruc
          then: splice(offer, qse_hsl, max(offer, unit_ruc_floor))
        - when: ruc
          then: max(offer, unit_ruc_floor)
        - otherwise: offer
examples:  # synthetic
  - name: FLEET is at its HSL, so the RUC units' $4,500 offer sets lambda
    case: &short
      time: 2026-09-01T19:30
      gtbd_mw: 10050
      inputs: {aan_moved_outage: true}
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &ruc {name: RUC, status: ONRUC, hsl: 100, lsl: 0, output: 0, offer: [[0, 90]]}
        - {<<: *ruc, name: TRAIN, qse_hsl: 20}
    expect: {dispatch.system_lambda: 4500, steps.market_offer: {RUC: 4500, TRAIN: 4500}}
  - name: The offer is never above VOLL
    set: {voll: 2000}
    case: *short
    expect: {steps.market_offer.RUC: 2000}
  - name: With no Advance Action Notice, the RUC offer floor of $250 applies
    case: {<<: *short, inputs: {}}
    expect: {steps.market_offer: {RUC: 250, TRAIN: [[19, 90], [20, 250]]}}
