# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: puct-51617
title: "Winter Storm Uri order: shed Load is added to GTBD"
status: expired
extends: nprr626
effective: 2021-02-15T22:15
until: 2021-02-19T09:05
source: PUCT order in Project 51617; ERCOT market notice M-C021521-01
unconfirmed: The start and end times are inferred from the adders that ERCOT published.
add:
  categories:
    firm_load_shed:
      cite: PUCT Project 51617
      says: >-
        Firm Load shed counts as a reliability deployment during EEA Level 3, when ERCOT directs it system-wide. Load
        shed for any other reason, or under a plan for a transmission constraint, does not count.
      mark: ercot
      when: eea_level == 3 and not given(deployment.reason) and not given(deployment.plan)
  steps:
    add_firm_load_shed:
      cite: PUCT Project 51617
      says: The pricing run adds the MW of firm Load shed to GTBD.
      mark: ercot
      add_to_gtbd: sum(firm_load_shed.mw)
    recalled_shed_note:
      cite: PUCT Project 51617
      says: >-
        ERCOT recalled the last Load shed at about 23:55 on 17 February 2021, but its adder went on counting the shed
        for 33 hours. The result of a run in those hours notes this if it has no Load shed.
      mark: ercot
      note:
        from: 2021-02-17T23:55
        until: 2021-02-19T09:05
        when: not firm_load_shed.active
        text: >-
          No Load shed counts here, but ERCOT's own adder still counted it. The last shed was recalled at about 23:55
          on 2021-02-17, and ERCOT kept it in the pricing run until 09:05 on 2021-02-19.
examples:  # synthetic
  - name: 1,000 MW of Load shed in EEA Level 3 add $10 at $0.01 per MW
    case: &shed
      time: 2021-02-16T08:00
      gtbd_mw: 5000
      eea_level: 3
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: firm_load_shed, mw: 1000}]
    expect: {adders.energy: 10}
  - name: Load shed does not count in EEA Level 2
    case: {<<: *shed, eea_level: 2}
    expect: {adders.energy: 0}
  - name: While the shed still counts, as it did for ERCOT on the 18th, there is no such note
    case: {<<: *shed, time: 2021-02-18T12:00}
    expect: {adders.energy: 10, steps: {recalled_shed_note: false}}
  - name: Once the shed is recalled there is no adder, though ERCOT kept one
    case: {<<: *shed, time: 2021-02-18T12:00, deployments: []}
    expect: {adders.energy: 0, notes: [ERCOT's own adder still counted it]}
  - name: Load shed for a local transmission limit, or under a plan for a constraint, does not count
    case:
      <<: *shed
      deployments:
        - {kind: firm_load_shed, mw: 50, reason: local_transmission}
        - {kind: firm_load_shed, mw: 20, plan: mitigation_plan}
    expect: {adders.energy: 0, notes: [70 MW of firm_load_shed is not counted]}
