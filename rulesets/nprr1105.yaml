# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1105
title: Distribution voltage reduction starts a pricing run
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  readings:
    voltage_reduction_adds_mw:
      cite: 6.5.7.3.1(1)(j)
      says: Whether the MW saved by voltage reduction are added to GTBD.
      if_false: They are not, since the text lists the category and gives it no step.
      if_true: They are, like the MW of every other cut in Load.
  categories:
    voltage_reduction:
      cite: 6.5.7.3.1(1)(j)
      says: A cut in distribution voltage that ERCOT directs.
  steps:
    add_voltage_reduction:
      cite: 6.5.7.3.1(1)(j)
      says: Only on the other reading does the pricing run serve the saved Load.
      mark: unconfirmed
      add_to_gtbd: sum(voltage_reduction.mw) if voltage_reduction_adds_mw else 0
findings:
  - code: unused-category
    about: voltage_reduction
    cite: 6.5.7.3.1(1)(j)
    says: No step of paragraph (2) uses the category. See the reading voltage_reduction_adds_mw.
