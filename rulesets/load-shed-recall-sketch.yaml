# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Our sketch, not ERCOT's text. It replaces no adder, so each era keeps its own formula: `firm_load_shed` stops at
# recall as it always did, which ends the lift to VOLL, and the fade is a category beside it.
format: 1
id: load-shed-recall-sketch
title: Our sketch of a recall period for firm Load shed, not ERCOT's text
status: what-if
extends: nprr1311
source: Our own sketch, from the business case in NPRR1081's TAC Report, 2021-06-23; no formula was filed
unconfirmed: >-
  Every formula is ours. ERCOT and the IMM said only that they meant to file an NPRR with a recall period like
  that of ERS.
add:
  parameters:
    uri_order_last_day:
      cite: PUCT Project 51617
      says: The order that counted firm Load shed in Winter Storm Uri ended on this day, when ERCOT left EEA Level 3.
      mark: unconfirmed
      value: 2021-02-19
      unit: date
  categories:
    load_shed_recall:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        In our sketch, the recall period of firm Load shed counts as a reliability deployment for the whole system,
        for as long as some of the Load is taken to be still off.
      mark: unconfirmed
      resources: sum(unrestored_load_shed) > 0
  steps:
    recall_sketch_note:
      cite: 6.5.7.3.1
      says: Every result notes that these rules are our sketch, and not ERCOT's text.
      mark: unconfirmed
      note:
        when: true
        text: >-
          load-shed-recall-sketch is our own sketch, not ERCOT's text. Firm Load shed stops counting as such at recall,
          which ends any lift to VOLL. Its MW are then added to GTBD, and fade over RHours.
    load_shed_has_recall_period:
      cite: 6.5.7.3.1(1)(i)
      says: In our sketch, firm Load shed has a recall period only if the rules counted it before its recall.
      mark: unconfirmed
      collect: any
    rules_count_load_shed:
      cite: 6.5.7.3.1(1)(i)
      says: These rules count firm Load shed.
      mark: unconfirmed
      only_with: firm_load_shed
      joins: load_shed_has_recall_period
      value: true
    uri_order_counted_load_shed:
      cite: PUCT Project 51617
      says: In our sketch, the recall period of the Load shed in Winter Storm Uri outlasts the order that counted it.
      mark: unconfirmed
      joins: load_shed_has_recall_period
      value: operating_day == uri_order_last_day
    in_load_shed_recall_period:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        In our sketch, system-wide firm Load shed that met EEA Level 3 has a recall period of RHours, whatever the EEA
        level is by then. Load shed for any other reason, or under a plan for a transmission constraint, has none.
      mark: unconfirmed
      value: >-
        load_shed_has_recall_period and deployment.kind == 'firm_load_shed'
        and not given(deployment.reason) and not given(deployment.plan)
        and deployment.since_recall >= 0 and deployment.since_recall < rhours
        and default(deployment.highest_eea_level, 3) == 3 and not deployment.published
    recalled_shed_level_note:
      cite: 6.5.7.3.1(1)(i)
      says: The result notes when recalled Load shed is assumed to have met EEA Level 3.
      mark: unconfirmed
      note:
        when: in_load_shed_recall_period and not given(deployment.highest_eea_level) and eea_level < 3
        text: Recalled Load shed is taken to have met EEA Level 3. If it did not, give its `highest_eea_level`.
    unrestored_load_shed:
      cite: 6.5.7.3.1(2)(g)
      says: In our sketch, shed Load returns over its recall period along the same curve as ERS.
      mark: unconfirmed
      unit: MW
      value: >-
        min(deployment.mw, default(deployment.contracted_mw, unlimited))
        * price_at(restoration_shape, deployment.since_recall / rhours * 1 MW) if in_load_shed_recall_period else 0
    add_unrestored_load_shed:
      cite: 6.5.7.3.1(2)(g)
      says: In our sketch, the pricing run adds to GTBD the MW of recalled firm Load shed that have not yet returned.
      mark: unconfirmed
      add_to_gtbd: sum(unrestored_load_shed)
replace:
  categories:
    firm_load_shed:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        Firm Load shed counts as a reliability deployment during EEA Level 3, when ERCOT directs it system-wide. In
        our sketch, such Load shed then has a recall period. Load shed for any other reason, or under a plan for a
        transmission constraint, does not count.
      mark: unconfirmed
      only_with: firm_load_shed
      when: in_load_shed_recall_period or eea_level == 3 and not given(deployment.reason) and not given(deployment.plan)
findings:
  - code: drafting
    cite: 6.5.7.3.1
    says: >-
      This is our sketch, not ERCOT's text. The business case does not say how long the recall period would be, or
      whether prices would stay at VOLL through it. We take ERS's RHours, and end the lift at recall.
  - code: unused-category
    about: load_shed_recall
    says: The category only starts the pricing run, to which add_unrestored_load_shed adds the MW.
examples:  # synthetic
  - name: A minute before recall, the energy price and the RRS price are still lifted to VOLL, and GTBD is unchanged
    case: &shed
      time: 2026-08-12T19:59
      gtbd_mw: 5000
      eea_level: 3
      demand_curves: {rrs: [[100, 1000]]}
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]],
           as_capability: {rrs: 200}, as_offers: [{mw: 200, rrs: 5}]}
      deployments: [&cut {kind: firm_load_shed, mw: 900, recall: 2026-08-12T20:00}]
    expect: {adders.energy: 4930, adders.rrs: 4995, steps.gtbd_adjustment: 0, notes: [our own sketch]}
  - name: At recall both lifts end, though EEA Level 3 goes on, and the 900 MW add $9 at $0.01 per MW
    case: {<<: *shed, time: 2026-08-12T20:00}
    expect: {adders.energy: 9, adders.rrs: 0, steps.recalled_shed_level_note: [false]}
  - name: After 1.5 hours the EEA has eased, and 900 x (1 - 1.5 / 4.5) = 600 MW still add $6
    case: &eased {<<: *shed, time: 2026-08-12T21:30, eea_level: 2}
    expect: {adders.energy: 6, active_categories: [load_shed_recall], notes: [taken to have met EEA Level 3]}
  - name: Once RHours have passed, nothing is active
    case: {<<: *eased, time: 2026-08-13T00:30}
    expect: {adders.energy: 0, active_categories: [], steps.recalled_shed_level_note: [false]}
  - name: Only system-wide shed that met EEA Level 3 fades, and from no more than its contracted MW, so 0.6 x 2 / 3 MW
    case:
      <<: *eased
      deployments:
        - {<<: *cut, highest_eea_level: 3, contracted_mw: 0.6}
        - {<<: *cut, highest_eea_level: 2}
        - {<<: *cut, reason: local_transmission}
        - {<<: *cut, plan: mitigation_plan}
        - {<<: *cut, kind: dc_tie_export}
        - {<<: *cut, mw: 0, published: true}
    expect:
      active_categories: [load_shed_recall]
      steps: {gtbd_adjustment: 0.4, recalled_shed_level_note: [false, false, false, false, false, false]}
      notes: ["2,700 MW of firm_load_shed is not counted"]
  - name: On the day that the Uri order ended, its Load shed has a recall period whatever the rules then count
    case: {<<: *eased, time: 2021-02-19T10:35, deployments: [{<<: *cut, recall: 2021-02-19T09:05}]}
    expect: {adders.energy: 6, steps: {uri_order_counted_load_shed: true, rules_count_load_shed: true}}
  - name: Before recall, as today, Load shed does not count in EEA Level 2
    case: {<<: *shed, eea_level: 2}
    expect: {adders.energy: 0}
  - name: Before recall, as today, Load shed for a local limit or under a plan does not count
    case: {<<: *shed, deployments: [{<<: *cut, reason: local_transmission}, {<<: *cut, plan: mitigation_plan}]}
    expect: {adders.energy: 0}
