# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1019
title: A Switchable Generation Resource that RUC switches to ERCOT has an offer floor of $4,500
status: grey-box
extends: nprr1323
source: A grey box in Section 6 of 2026-11-06, as worded on 2025-12-10
add:
  inputs:
    switched_by_ruc:
      cite: 6.5.7.3(4)(d)(v)
      says: >-
        A case sets this to true for a Switchable Generation Resource that RUC instructed to switch to ERCOT from
        another grid while its COP status was EMRSWGR.
      mark: ercot
      of: resource
      default: false
  parameters:
    switched_ruc_floor:
      cite: 6.5.7.3(4)(d)(v)
      says: >-
        This offer floor applies to a Switchable Generation Resource that RUC switched to ERCOT, unless VOLL is lower.
      mark: ercot
      value: 4500
      unit: $/MWh
replace:
  steps:
    unit_ruc_floor:
      cite: 6.5.7.3(4)(d)(v)
      says: >-
        Each RUC-committed Resource has the standard RUC offer floor, except a Switchable Generation Resource that RUC
        switched to ERCOT. That Resource has a separate floor, which is never above VOLL.
      mark: ercot
      value: min(switched_ruc_floor, voll) if switched_by_ruc else ruc_offer_floor
examples:  # synthetic
  - name: >-
      Only the switched units' offers are raised to $4,500, and a train's only above the 20 MW that its QSE committed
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
