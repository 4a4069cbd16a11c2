# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1307
title: Pre-contingency Load shed is added to GTBD, as in the draft of 2026-04-15
status: approved
extends: nprr1311
source: PRS Report, 2026-04-15, the day that it was tabled
unconfirmed: >-
  It has since been approved, but this is the draft of 2026-04-15. The edition of 2026-11-06 has its Mitigation Plan
  as a grey box and nothing for it in 6.5.7.3.1, so its change to the adder seems to have been dropped or moved.
add:
  categories:
    precontingency_load_shed:
      cite: 6.5.7.3.1(1)(j)
      says: Load shed ahead of a contingency counts if its plan may do that, as only a Mitigation Plan may.
      when: not given(deployment.plan) or permits(deployment.plan, 'load_shed_before_contingency')
  steps:
    add_precontingency_load_shed:
      cite: 6.5.7.3.1(2)(h)
      says: The pricing run serves the shed Load too, which does not lift the price to VOLL.
      add_to_gtbd: sum(precontingency_load_shed.mw)
replace:
  definitions:
    mitigation_plan:
      cite: "2.1"
      title: Mitigation Plan
      says: Manual actions that may shed Load after a contingency, or before one whose harm could not be undone afterwards.
      permits: {load_shed_before_contingency: true}
findings:
  - code: drafting
    about: add_precontingency_load_shed
    cite: 6.5.7.3.1(2)(h)
    says: The new item stands between the ERS item and its RHours table. RHours is taken to stay with ERS.
examples:  # synthetic
  - name: 100 MW shed raises a one-cent-a-MW fleet by $1, even in EEA3
    case: &shed
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      eea_level: 3
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [&cut {kind: precontingency_load_shed, mw: 100}]
    expect: {adders.energy: 1}
  - name: Of the six plans, only a Mitigation Plan's 100 MW count
    case:
      <<: *shed
      deployments: [{<<: *cut, plan: mitigation_plan}, {<<: *cut, plan: CMP}, {<<: *cut, plan: AMP},
                    {<<: *cut, plan: PCAP}, {<<: *cut, plan: RAP}, {<<: *cut, plan: TOAP}]
    expect: {steps.precontingency_load_shed: [100, 0, 0, 0, 0, 0]}
