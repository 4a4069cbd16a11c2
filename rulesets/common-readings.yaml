# yaml-language-server: $schema=../schemas/ruleset.schema.json
# These readings have their own file, so that they still exist when a user has an older copy of another file.
format: 1
id: common-readings
title: Readings of text that several revisions share
status: parameters
source: The baseline text in NPRR1081's TAC Report, 2021-06-23, and in NPRR1311's PUCT Report, 2026-03-26
add:
  readings:
    import_outlasts_eea:
      cite: 6.5.7.3.1(2)(g)
      says: Does a DC Tie import, or a Block Load Transfer into ERCOT, still count after the EEA has ended?
      only_with: dc_tie_import
      if_false: The import stops counting when the EEA ends, because paragraph (1) lists it only for the time of an EEA.
      if_true: >-
        The import counts until it is recalled, because paragraph (2) keeps its MW in GTBD for as long as the operator
        instructed. An import with no `reason` is assumed to have begun during an EEA.
examples:  # synthetic
  - name: After the EEA has ended, imports do not count
    with: nprr626
    case: &ended
      time: 2020-08-12T19:30
      gtbd_mw: 5000
      eea_level: 0
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments:
        - {kind: dc_tie_import, mw: 200, start: 2020-08-12T18:00, recall: 2020-08-12T20:00}
        - {kind: dc_tie_import, mw: 400, start: 2020-08-12T18:00, recall: 2020-08-12T19:00}
        - {kind: dc_tie_import, mw: 800, reason: local_transmission}
        - {kind: blt_import, mw: 50}
        - {kind: blt_import, mw: 25, reason: local_transmission}
    expect: {adders.energy: 0}
  - name: On the other reading, imports count unless recalled or made for another reason, so 200 + 50 MW add $2.50
    with: nprr626
    set: {import_outlasts_eea: true}
    case: *ended
    expect: {steps.dc_tie_import: [200, 0, 0], steps.blt_import: [50, 0], adders.energy: 2.50}
