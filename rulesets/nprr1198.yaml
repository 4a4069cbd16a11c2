# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1198
title: Extended Action Plans are defined, with no effect on prices
status: in-force
extends: nprr1311
effective: 2026-11-06
source: Grey boxes in NPRR1307's PRS Report, 2026-04-15; outside any box in the edition of 2026-11-06
unconfirmed: >-
  The effective date is that of the first edition of the Protocols in which the revision was seen in force. The
  revision changes no price.
add:
  definitions:
    extended_action_plan:
      cite: "2.1"
      title: Extended Action Plan
      abbreviation: EAP
      says: >-
        An Extended Action Plan is manual switching that is carried out before a contingency and stays in place for a
        set time, for reliability or economic reasons. It sheds no Load.
      permits: {load_shed_before_contingency: false}
replace:
  definitions:
    constraint_management_plan:
      cite: "2.1"
      title: Constraint Management Plan
      abbreviation: CMP
      says: >-
        A Constraint Management Plan is any set of actions, prepared in advance, that deals with a transmission
        security violation, whether or not SCED could resolve it. The other plans defined in this section are its
        kinds.
      permits: {load_shed_before_contingency: false}
examples:  # synthetic
  - name: Neither an EAP nor a CMP may shed Load before a contingency, even with NPRR1307
    with: nprr1307
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 50
      resources: [{name: UNIT, hsl: 100, lsl: 0, output: 50, offer: [[0, 70]]}]
      deployments:
        - {kind: precontingency_load_shed, mw: 10, plan: EAP}
        - {kind: precontingency_load_shed, mw: 10, plan: CMP}
    expect: {active_categories: [], notes: [20 MW of precontingency_load_shed is not counted]}
