format: 1
id: prc-scaled
title: The energy adder is scaled down as PRC rises
status: draft
extends: nprr1311
source: A made-up proposal
add:
  inputs:
    prc:
      cite: 6.5.7.5
      says: Physical Responsive Capability.
      unit: MW
    ocn:
      cite: 6.5.9.3.1
      says: An Operating Condition Notice is in effect.
      type: condition
      default: false
  parameters:
    prc_full:
      cite: 6.5.7.3.1(3)
      says: At or below this PRC the adder is paid in full.
      value: 3,000
      unit: MW
    prc_none:
      cite: 6.5.7.3.1(3)
      says: Above this PRC there is no adder.
      value: 6500
      unit: MW
  outputs:
    adder_scale:
      cite: 6.5.7.3.1(3)
      says: The share of the adder that is paid.
      value: =IF(OR(ocn, prc <= prc_full), 100%, IF(prc > prc_none, 0%, (prc_none - prc) / (prc_none - prc_full)))
    forgone:
      cite: 6.5.7.3.1(4)
      says: The dollars per hour forgone on GTBD.
      unit: $/hr
      value: (unscaled_adder - energy_adder) * gtbd_mw
  steps:
    unscaled_adder:
      cite: 6.5.7.3.1(2)(o)
      says: The adder before scaling is the rise in lambda, or in firm Load shed whatever lifts the price to VOLL.
      cases:
        - when: firm_load_shed.active
          then: room_under_voll
        - when: any_category_active
          then: lambda_rise
        - otherwise: 0
replace:
  steps:
    energy_adder:
      cite: 6.5.7.3.1(2)(o)
      says: The adder is the unscaled adder times the scale.
      value: unscaled_adder * adder_scale
examples:
  - name: Half way, 4,750 MW, 1,000 MW of ERS give $10 x 0.5 = $5, and 5 x 5,000 = 25,000 $/h forgone
    case: &base
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      inputs: {prc: 4750}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: ers, mw: 1000}]
    expect: {adders.energy: 5, outputs.adder_scale: 0.5, outputs.forgone: 25000}
  - name: At 3,000 MW it is paid in full
    case: {<<: *base, inputs: {prc: 3000}}
    expect: {adders.energy: 10, outputs.adder_scale: 1, outputs.forgone: 0}
  - name: At 7,000 MW nothing is paid, so 10 x 5,000 is forgone
    case: {<<: *base, inputs: {prc: 7000}}
    expect: {adders.energy: 0, outputs.adder_scale: 0, outputs.forgone: 50000}
  - name: In an OCN there is no scaling
    case: {<<: *base, inputs: {prc: 7000, ocn: yes}}
    expect: {adders.energy: 10, outputs.forgone: 0}
