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
