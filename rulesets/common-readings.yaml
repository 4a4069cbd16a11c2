# yaml-language-server: $schema=../schemas/ruleset.schema.json
# These have a file of their own, so that a user's older copy of any other file cannot take them away.
format: 1
id: common-readings
title: Readings of text that several revisions share
status: parameters
source: The baseline text in NPRR1081's TAC Report, 2021-06-23, and in NPRR1311's PUCT Report, 2026-03-26
add:
  readings:
    import_outlasts_eea:
      cite: 6.5.7.3.1(2)(g)
      says: Whether a DC Tie import, or a Block Load Transfer into ERCOT, still counts once the EEA has ended.
      only_with: dc_tie_import
      if_false: It stops with the EEA, since its category covers only the time of an EEA.
      if_true: >-
        It counts until its recall, since its step has the MW last as long as the operator instructed. An import
        with no `reason` is taken to have begun in an EEA.
examples:  # synthetic
  - name: With the EEA over, the imports do not count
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
  - name: On the other reading, those not recalled and with no other reason do, so 200 + 50 MW at a cent each
    with: nprr626
    set: {import_outlasts_eea: true}
    case: *ended
    expect: {steps.dc_tie_import: [200, 0, 0], steps.blt_import: [50, 0], adders.energy: 2.50}
