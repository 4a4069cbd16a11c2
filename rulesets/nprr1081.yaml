# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1081
title: Firm Load shed raises the energy price to VOLL
status: in-force
extends: nprr626
effective: 2021-07-01
source: TAC Report, 2021-06-23
add:
  categories:
    firm_load_shed:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        Firm Load shed counts as a reliability deployment during EEA Level 3, when ERCOT directs it system-wide to
        maintain reserves or frequency. Load shed for any other reason, or under a plan for a transmission constraint,
        does not count.
      # Item (2)(p) names those two purposes, and the sponsors told PRS on 2021-06-10 that local events are left out.
      when: eea_level == 3 and not given(deployment.reason) and not given(deployment.plan)
replace:
  steps:
    energy_adder:
      cite: 6.5.7.3.1(2)(p)
      says: >-
        While any reliability deployment is active, the energy adder is the amount by which the pricing run raises
        System Lambda, limited so that System Lambda plus the adders does not exceed VOLL. During firm Load shed, the
        adder is instead the amount that brings the energy price up to VOLL. With no deployment, the adder is zero.
      cases:
        - {when: firm_load_shed.active, then: room_under_voll}
        - {when: any_category_active, then: "min(lambda_rise, room_under_voll)"}
        - {otherwise: 0}
examples:  # synthetic
  - name: Load shed in EEA Level 3 brings the price up to VOLL, so the adder is 2,000 - 70 - 30 = $1,900
    case: &shed
      time: 2021-08-12T19:30
      gtbd_mw: 5000
      eea_level: 3
      reserves: {rtorpa: 30}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: firm_load_shed, mw: 1000}]
    expect: {adders.energy: 1900}
  - name: Load shed does not count in EEA Level 2
    case: {<<: *shed, eea_level: 2}
    expect: {adders.energy: 0}
  - name: Load shed for a local transmission limit, or under a plan for a constraint, does not count
    case:
      <<: *shed
      deployments:
        - {kind: firm_load_shed, mw: 50, reason: local_transmission}
        - {kind: firm_load_shed, mw: 20, plan: mitigation_plan}
    expect: {adders.energy: 0, notes: [70 MW of firm_load_shed is not counted]}
  - name: With no Load shed, 100 MW of ERS add $1 at $0.01 per MW
    case: {<<: *shed, deployments: [{kind: ers, mw: 100}]}
    expect: {adders.energy: 1}
