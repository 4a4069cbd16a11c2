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
      says: Whether the SCED steps read the items that are added after item (k).
      if_false: They do, as the revision plainly intends.
      if_true: They read items (a) to (k) alone, as written, so the new MW start a pricing run but are not in it.
  categories:
    tdsp_load_management:
      cite: 6.5.7.3.1(1)(i)
      says: A TDSP's standard offer Load management that ERCOT calls on, which fades after recall as ERS does.
      restoration: rhours
  steps:
    tdsp_load_management_mw:
      cite: 6.5.7.3.1(2)(l)
      says: The Load that these programs still hold off.
      value: sum(tdsp_load_management.mw)
    add_tdsp_load_management:
      cite: 6.5.7.3.1(2)(l)
      says: The pricing run serves that Load too, unless the range of items is read literally.
      add_to_gtbd: 0 if literal_item_range else tdsp_load_management_mw
findings:
  - code: unread-step
    about: tdsp_load_management_mw
    cite: 6.5.7.3.1(2)(l)
    says: The new item comes after (k), where the SCED steps stop reading. See the reading literal_item_range.
examples:  # synthetic
  - name: Recalled 1.5 of 4.5 hours ago, 300 MW count as 200 and raise a one-cent-a-MW fleet by $2
    case: &recalled
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: tdsp_load_management, mw: 300, recall: 2026-08-12T18:00}]
    expect: {adders.energy: 2}
  - name: Read literally, they start a pricing run and add nothing
    set: {literal_item_range: true}
    case: *recalled
    expect: {pricing.system_lambda: 70, gtbd_adjustment_mw: 0}
