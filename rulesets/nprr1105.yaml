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
examples:  # synthetic
  - name: As written, it starts a pricing run and adds nothing
    case: &reduced
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: voltage_reduction, mw: 300}]
    expect: {pricing.system_lambda: 70, gtbd_adjustment_mw: 0}
  - name: On the other reading, 300 MW raise a one-cent-a-MW fleet by $3
    set: {voltage_reduction_adds_mw: true}
    case: *reduced
    expect: {adders.energy: 3}
