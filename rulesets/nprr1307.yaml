# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1307
title: Pre-contingency Load shed is added to GTBD, as in the draft of 2026-04-15
status: approved
extends: nprr1311
source: PRS Report, 2026-04-15, the day that it was tabled
unconfirmed: >-
  NPRR1307 has since been approved, but this models the draft of 2026-04-15. The Protocols of 2026-11-06 show its
  Mitigation Plan definition as a grey box, and show nothing for it in Section 6.5.7.3.1. Its change to the adder
  therefore seems to have been dropped or moved.
add:
  inputs:
    directed_by:
      cite: 6.5.7.3.1(2)(h)
      says: >-
        Load shed is directed by ERCOT, or a Transmission Operator (TO) carries it out by itself. If the case does not
        say who acted, ERCOT is assumed.
      of: deployment
      choices: [ERCOT, TO]
      default: ERCOT
      quiet: true
  categories:
    precontingency_load_shed:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        Load that is shed before a contingency counts as a reliability deployment if it is shed under a plan that
        permits this. Only a Mitigation Plan does. If the case names no plan, the Load shed is assumed to be
        permitted. It must be directed by ERCOT, so what a Transmission Operator sheds by itself does not count.
      when: >-
        directed_by == 'ERCOT'
        and (not given(deployment.plan) or permits(deployment.plan, 'load_shed_before_contingency'))
  steps:
    add_precontingency_load_shed:
      cite: 6.5.7.3.1(2)(h)
      says: >-
        The pricing run adds the MW of pre-contingency Load shed to GTBD. Unlike firm Load shed in EEA Level 3, this
        Load shed does not automatically raise the price to VOLL.
      add_to_gtbd: sum(precontingency_load_shed.mw)
replace:
  definitions:
    mitigation_plan:
      cite: "2.1"
      title: Mitigation Plan
      says: >-
        A Mitigation Plan is a set of manual actions, prepared in advance, that may shed Load after a contingency. It
        may also shed Load before a contingency, if acting afterward would be too late to protect reliability.
      permits: {load_shed_before_contingency: true}
findings:
  - code: drafting
    about: add_precontingency_load_shed
    cite: 6.5.7.3.1(2)(h)
    says: >-
      The new item is inserted between the ERS item and the table that defines RHours. The model assumes that RHours
      still belongs to ERS.
examples:  # synthetic
  - name: 100 MW of pre-contingency Load shed add $1 at $0.01 per MW, even in EEA Level 3
    case: &shed
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      eea_level: 3
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [&cut {kind: precontingency_load_shed, mw: 100}]
    expect: {adders.energy: 1}
  - name: Of the six kinds of plan, only the 100 MW shed under a Mitigation Plan count
    case:
      <<: *shed
      deployments: [{<<: *cut, plan: mitigation_plan}, {<<: *cut, plan: CMP}, {<<: *cut, plan: AMP},
                    {<<: *cut, plan: PCAP}, {<<: *cut, plan: RAP}, {<<: *cut, plan: TOAP}]
    expect: {steps.precontingency_load_shed: [100, 0, 0, 0, 0, 0]}
  - name: ERCOT directed 100 MW, which add $1. The 40 MW that a Transmission Operator shed by itself are left out
    case:
      <<: *shed
      deployments: [{<<: *cut, inputs: {directed_by: ERCOT}}, {<<: *cut, mw: 40, inputs: {directed_by: TO}}]
    expect: {adders.energy: 1, notes: [40 MW of precontingency_load_shed is not counted]}
