# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1006
title: TDSP Load management is added to GTBD
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  readings:
    literal_item_range:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        The revision adds its MW to GTBD in a new item after item (k), but the pricing run's SCED steps still refer
        only to items (a) to (k). Do those steps include the new MW?
      if_false: The SCED steps include the new MW, as the revision clearly intends.
      if_true: >-
        The SCED steps use only items (a) to (k), as the text is written. The deployment triggers a pricing run, but
        its MW are not in that run.
  categories:
    tdsp_load_management:
      cite: 6.5.7.3.1(1)(i)
      says: >-
        A TDSP's standard offer Load management program counts as a reliability deployment when ERCOT deploys it.
        After recall, its MW phase out over RHours, as those of ERS do.
      restoration: rhours
  steps:
    tdsp_load_management_mw:
      cite: 6.5.7.3.1(2)(l)
      says: This is the total MW of deployed TDSP Load management that has not yet been restored.
      value: sum(tdsp_load_management.mw)
    add_tdsp_load_management:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        The pricing run adds the MW of deployed TDSP Load management to GTBD, unless the text's reference to items (a)
        to (k) is read literally.
      add_to_gtbd: 0 if literal_item_range else tdsp_load_management_mw
findings:
  - code: unread-step
    about: tdsp_load_management_mw
    cite: 6.5.7.3.1(2)(l)
    says: >-
      The new item comes after item (k), but the pricing run's SCED steps refer only to items (a) to (k). The reading
      literal_item_range shows the effect.
examples:  # synthetic
  - name: 1.5 hours into a 4.5-hour restoration, 300 MW count as 200 MW, which adds $2 at $0.01 per MW
    case: &recalled
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: tdsp_load_management, mw: 300, recall: 2026-08-12T18:00}]
    expect: {adders.energy: 2}
  - name: With the range of items read literally, the deployment triggers a pricing run but adds no MW
    set: {literal_item_range: true}
    case: *recalled
    expect: {pricing.system_lambda: 70, gtbd_adjustment_mw: 0}
