# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1081
title: Firm Load shed lifts the price to VOLL
status: in-force
extends: nprr626
effective: 2021-07-01
source: TAC Report, 2021-06-23
add:
  categories:
    firm_load_shed:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        Firm Load that ERCOT sheds across the system, for reserves or frequency, counts during EEA Level 3, but not
        Load shed for another `reason` or under a transmission `plan`.
      # Item (2)(p) names those two purposes, and the sponsors told PRS on 2021-06-10 that local events are left out.
      when: eea_level == 3 and not given(deployment.reason) and not given(deployment.plan)
replace:
  steps:
    energy_adder:
      cite: 6.5.7.3.1(2)(p)
      says: In firm Load shed the adder fills the room under VOLL; otherwise it is the rise in lambda, within that room.
      cases:
        - {when: firm_load_shed.active, then: room_under_voll}
        - {when: any_category_active, then: "min(lambda_rise, room_under_voll)"}
        - {otherwise: 0}
examples:  # synthetic
  - name: Load shed in EEA3 fills the room under VOLL, 2,000 - 70 - 30 = $1,900
    case: &shed
      time: 2021-08-12T19:30
      gtbd_mw: 5000
      eea_level: 3
      reserves: {rtorpa: 30}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: firm_load_shed, mw: 1000}]
    expect: {adders.energy: 1900}
  - name: It does not count in EEA2
    case: {<<: *shed, eea_level: 2}
    expect: {adders.energy: 0}
  - name: Nor does Load shed for a local limit, or under a plan for a constraint
    case:
      <<: *shed
      deployments:
        - {kind: firm_load_shed, mw: 50, reason: local_transmission}
        - {kind: firm_load_shed, mw: 20, plan: mitigation_plan}
    expect: {adders.energy: 0, notes: [70 MW of firm_load_shed is not counted]}
  - name: Without it, 100 MW of ERS raises a one-cent-a-MW fleet by $1
    case: {<<: *shed, deployments: [{kind: ers, mw: 100}]}
    expect: {adders.energy: 1}
