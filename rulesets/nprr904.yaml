# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr904
title: More DC Tie categories, and a limit stays where the Base Point sits on it
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  categories:
    dc_tie_import_curtailment:
      cite: 6.5.7.3.1(1)(f)
      says: Curtailed DC Tie imports count for a local transmission limit or, under item (g), a neighbor's emergency.
      when: deployment.reason in ['local_transmission', 'neighbor_emergency']
    dc_tie_export_curtailment:
      cite: 6.5.7.3.1(1)(i)
      says: Curtailed DC Tie exports count during an EEA, or for a transmission emergency or a local transmission limit.
      when: eea_level >= 1 or deployment.reason in ['transmission_emergency', 'local_transmission']
  steps:
    tie_room:
      cite: 6.5.7.3.1(2)(i)
      says: A tie can be curtailed by no more than its advisory limit less what stayed scheduled.
      value: max(deployment.advisory_limit_mw - default(deployment.scheduled_mw, 0), 0)
    tie_limit_lacking:
      cite: 6.5.7.3.1(2)(i)
      says: The result says where a curtailment could not be held to its tie's limit.
      note:
        when: dc_tie_export_curtailment.mw + dc_tie_import_curtailment.mw > 0 and not given(tie_room)
        text: A curtailment with no `advisory_limit_mw` is limited only by any that its tie has elsewhere.
    add_dc_tie_export_curtailments:
      cite: 6.5.7.3.1(2)(i)
      says: The pricing run serves the curtailed exports too, within each tie's room and the cap.
      add_to_gtbd: min(sum(capped(dc_tie_export_curtailment.mw, tie_room, deployment.tie)), dc_tie_cap_mw)
    subtract_dc_tie_import_curtailments:
      cite: 6.5.7.3.1(2)(k)
      says: The pricing run has the curtailed imports, within each tie's room and the cap for each reason.
      subtract_from_gtbd: >-
        sum(capped(capped(dc_tie_import_curtailment.mw, tie_room, deployment.tie), dc_tie_cap_mw, deployment.reason))
replace:
  categories:
    dc_tie_import:
      cite: 6.5.7.3.1(1)(e)
      says: DC Tie imports that ERCOT directs count during an EEA or for a transmission emergency.
      when: >-
        eea_level >= 1 or deployment.reason == 'transmission_emergency'
        or not given(deployment.reason) and import_outlasts_eea
    dc_tie_export:
      cite: 6.5.7.3.1(1)(h)
      says: DC Tie exports that ERCOT directs to help another grid through its emergency.
  steps:
    generator_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: A generator keeps a limit on which its Base Point sits.
      joins: limit_tested
      value: kind == 'generator'
    # RTC+B has this already. The box had it too, and it matters on an earlier base.
    esr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: An ESR keeps a limit on which its Base Point sits.
      joins: limit_tested
      value: kind == 'esr'
    clr_limit_test:
      cite: 6.5.7.3.1(2)(e)
      says: A CLR keeps a limit on which its Base Point sits.
      joins: limit_tested
      value: kind == 'clr'
    subtract_dc_tie_exports:
      cite: 6.5.7.3.1(2)(j)
      says: The pricing run does not serve the DC Tie exports, up to the cap.
      subtract_from_gtbd: min(sum(dc_tie_export.mw), dc_tie_cap_mw)
findings:
  - code: drafting
    about: dc_tie_import
    cite: 6.5.7.3.1(2)(h)
    says: The step for imports names local limits and a neighbor's emergency, which the category does not. The category governs here.
  - code: drafting
    about: dc_tie_export_curtailment
    cite: 6.5.7.3.1(2)(i)
    says: The step for export curtailments names a neighbor's emergency, which the category does not. The category governs here.
examples: examples/nprr904.yaml
