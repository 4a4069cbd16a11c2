# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr904
title: More DC Tie actions count, and a dispatch limit is not widened if the Base Point is at it
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  categories:
    dc_tie_import_curtailment:
      cite: 6.5.7.3.1(1)(f)
      says: >-
        ERCOT's curtailment of a DC Tie import counts as a reliability deployment if it is for a local transmission
        limit or, under item (g), for a neighboring grid's emergency.
      when: deployment.reason in ['local_transmission', 'neighbor_emergency']
    dc_tie_export_curtailment:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        ERCOT's curtailment of a DC Tie export counts as a reliability deployment during an EEA, or if it is for a
        transmission emergency or a local transmission limit.
      when: eea_level >= 1 or deployment.reason in ['transmission_emergency', 'local_transmission']
  steps:
    tie_room:
      cite: 6.5.7.3.1(2)(i)
      says: >-
        The curtailed MW that count on one DC Tie are limited to the tie's advisory limit minus the MW that remained
        scheduled on it.
      value: max(deployment.advisory_limit_mw - default(deployment.scheduled_mw, 0), 0)
    tie_limit_lacking:
      cite: 6.5.7.3.1(2)(i)
      says: >-
        The result notes when a DC Tie curtailment has no advisory limit, so that its MW cannot be checked against
        one.
      note:
        when: dc_tie_export_curtailment.mw + dc_tie_import_curtailment.mw > 0 and not given(tie_room)
        text: >-
          A curtailment with no `advisory_limit_mw` is limited only if another curtailment on the same tie gives a
          limit.
    add_dc_tie_export_curtailments:
      cite: 6.5.7.3.1(2)(i)
      says: >-
        The pricing run adds the MW of curtailed DC Tie exports to GTBD. Each tie's MW are limited by its advisory
        limit, and the total is limited to the DC Tie cap.
      add_to_gtbd: min(sum(capped(dc_tie_export_curtailment.mw, tie_room, deployment.tie)), dc_tie_cap_mw)
    subtract_dc_tie_import_curtailments:
      cite: 6.5.7.3.1(2)(k)
      says: >-
        The pricing run subtracts the MW of curtailed DC Tie imports from GTBD. Each tie's MW are limited by its
        advisory limit, and the total for each reason for curtailment is limited to the DC Tie cap.
      subtract_from_gtbd: >-
        sum(capped(capped(dc_tie_import_curtailment.mw, tie_room, deployment.tie), dc_tie_cap_mw, deployment.reason))
replace:
  categories:
    dc_tie_import:
      cite: 6.5.7.3.1(1)(e)
      says: >-
        A DC Tie import that ERCOT directs counts as a reliability deployment during an EEA or a transmission
        emergency.
      when: >-
        eea_level >= 1 or deployment.reason == 'transmission_emergency'
        or not given(deployment.reason) and import_outlasts_eea
    dc_tie_export:
      cite: 6.5.7.3.1(1)(h)
      says: >-
        A DC Tie export that ERCOT directs counts as a reliability deployment when it helps another grid through an
        emergency.
  steps:
    generator_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        Every Generation Resource is subject to the limit test, so the pricing run widens a Generation Resource's LDL
        or HDL only if its Base Point is not at that limit.
      joins: limit_tested
      value: kind == 'generator'
    # RTC+B already has this rule. The grey box had it too, which matters when NPRR904 is applied to earlier rules.
    esr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: The pricing run widens an ESR's LDL or HDL only if its Base Point is not at that limit.
      joins: limit_tested
      value: kind == 'esr'
    clr_limit_test:
      cite: 6.5.7.3.1(2)(e)
      says: >-
        Every CLR is subject to the limit test, so the pricing run widens a CLR's LDL or HDL only if its Base Point is
        not at that limit.
      joins: limit_tested
      value: kind == 'clr'
    subtract_dc_tie_exports:
      cite: 6.5.7.3.1(2)(j)
      says: The pricing run subtracts the MW of emergency DC Tie exports from GTBD, up to the DC Tie cap.
      subtract_from_gtbd: min(sum(dc_tie_export.mw), dc_tie_cap_mw)
findings:
  - code: drafting
    about: dc_tie_import
    cite: 6.5.7.3.1(2)(h)
    says: >-
      Paragraph (2)(h) also covers imports for a local transmission limit or a neighboring grid's emergency, but the
      category in paragraph (1) does not. The model follows the category.
  - code: drafting
    about: dc_tie_export_curtailment
    cite: 6.5.7.3.1(2)(i)
    says: >-
      Paragraph (2)(i) also covers exports curtailed for a neighboring grid's emergency, but the category in paragraph
      (1) does not. The model follows the category.
examples: examples/nprr904.yaml
