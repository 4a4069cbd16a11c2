# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1019
title: A switchable unit that RUC calls over has a floor of $4,500
status: grey-box
extends: nprr1323
source: A grey box in Section 6 of 2026-11-06, as worded on 2025-12-10
add:
  inputs:
    switched_by_ruc:
      cite: 6.5.7.3(4)(d)(v)
      says: RUC called this switchable unit over from another grid, while its COP status was EMRSWGR.
      mark: ercot
      of: resource
      default: false
  parameters:
    switched_ruc_floor:
      cite: 6.5.7.3(4)(d)(v)
      says: The RUC floor of such a unit, unless VOLL is less.
      mark: ercot
      value: 4500
      unit: $/MWh
replace:
  steps:
    unit_ruc_floor:
      cite: 6.5.7.3(4)(d)(v)
      says: A unit that RUC called over has the higher floor, and any other the usual one.
      mark: ercot
      value: min(switched_ruc_floor, voll) if switched_by_ruc else ruc_offer_floor
examples:  # synthetic
  - name: Only the units that were called over are raised to $4,500, and a train only above its QSE's 20 MW
    case: &grid
      time: 2026-09-01T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &ruc {name: RUC, status: ONRUC, hsl: 100, lsl: 0, output: 0, offer: [[0, 90]]}
        - &switched {<<: *ruc, name: SWITCHED, inputs: {switched_by_ruc: true}}
        - {<<: *switched, name: TRAIN, qse_hsl: 20}
    expect: {steps.market_offer: {RUC: 250, SWITCHED: 4500, TRAIN: [[19, 90], [20, 4500]]}}
  - name: The floor is never above VOLL
    set: {voll: 2000}
    case: *grid
    expect: {steps.market_offer.SWITCHED: 2000}
