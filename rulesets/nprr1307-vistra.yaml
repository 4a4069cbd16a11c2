# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1307-vistra
title: Vistra's variant of NPRR1307, rebuilt from summaries, in which Load that a Transmission Operator sheds counts too
status: draft
extends: nprr1307
includes: [nprr1307]
source: Vistra's comments of 2025-12-04, known only from NPRR1307's PRS Report, 2026-04-15
unconfirmed: >-
  We have not read Vistra's comments. The PRS Report quotes only the five words that ERCOT's comments of 2026-03-02
  struck from them. We infer that they stood in item (2)(h), and that the rest was as in the draft of 2026-04-15.
add:
  steps:
    vistra_note:
      cite: 6.5.7.3.1(2)(h)
      says: Every result notes that these rules are rebuilt from summaries, and are not Vistra's text.
      mark: unconfirmed
      note:
        when: true
        text: >-
          nprr1307-vistra is our reading of Vistra's comments, from the PRS Report's summaries. ERCOT's later comments
          struck the words that count Load shed by a Transmission Operator.
replace:
  categories:
    precontingency_load_shed:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        Load that is shed before a contingency counts as a reliability deployment if it is shed under a plan that
        permits this, whether ERCOT directs it or a Transmission Operator carries it out by itself. Only a Mitigation
        Plan permits it. If the case names no plan, the Load shed is assumed to be permitted.
      mark: unconfirmed
      when: >-
        directed_by in ['ERCOT', 'TO']
        and (not given(deployment.plan) or permits(deployment.plan, 'load_shed_before_contingency'))
examples:  # synthetic
  - name: 100 MW that ERCOT directed and 40 MW that a Transmission Operator shed add $1.40 at $0.01 per MW
    case: &shed
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: precontingency_load_shed, mw: 100}
        - &own {kind: precontingency_load_shed, mw: 40, plan: mitigation_plan, inputs: {directed_by: TO}}
    expect: {adders.energy: 1.40, notes: [our reading of Vistra's comments]}
  - name: A Transmission Operator's shed still needs a plan that permits it
    case: {<<: *shed, deployments: [{<<: *own, plan: RAP}]}
    expect: {adders.energy: 0, notes: [40 MW of precontingency_load_shed is not counted]}
