# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: puct-51617
title: "Winter Storm Uri order: shed Load is added to GTBD"
status: expired
extends: nprr626
effective: 2021-02-15T22:15
until: 2021-02-19T09:05
source: PUCT order in Project 51617; ERCOT market notice M-C021521-01
unconfirmed: Both times are read off the adders that ERCOT published.
add:
  categories:
    firm_load_shed:
      cite: PUCT Project 51617
      says: >-
        Firm Load that ERCOT sheds across the system counts during EEA Level 3, but not Load shed for another
        `reason` or under a transmission `plan`.
      mark: ercot
      when: eea_level == 3 and not given(deployment.reason) and not given(deployment.plan)
  steps:
    add_firm_load_shed:
      cite: PUCT Project 51617
      says: The pricing run serves the shed Load too.
      mark: ercot
      add_to_gtbd: sum(firm_load_shed.mw)
examples:  # synthetic
  - name: 1,000 MW shed in EEA3 raises a one-cent-a-MW fleet by $10
    case: &shed
      time: 2021-02-16T08:00
      gtbd_mw: 5000
      eea_level: 3
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: firm_load_shed, mw: 1000}]
    expect: {adders.energy: 10}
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
