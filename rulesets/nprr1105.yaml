# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1105
title: Distribution voltage reduction triggers a pricing run
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  readings:
    voltage_reduction_adds_mw:
      cite: 6.5.7.3.1(1)(j)
      says: Does the pricing run add the MW saved by distribution voltage reduction to GTBD?
      if_false: The MW are not added, because paragraph (1) lists the category but no item of paragraph (2) uses it.
      if_true: The MW are added to GTBD, as they are for the other deployments that reduce Load.
  categories:
    voltage_reduction:
      cite: 6.5.7.3.1(1)(j)
      says: Distribution voltage reduction counts as a reliability deployment when ERCOT directs it.
  steps:
    add_voltage_reduction:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        As the text is written, the pricing run adds nothing to GTBD for distribution voltage reduction. On the other
        reading, it adds the MW saved.
      mark: unconfirmed
      add_to_gtbd: sum(voltage_reduction.mw) if voltage_reduction_adds_mw else 0
findings:
  - code: unused-category
    about: voltage_reduction
    cite: 6.5.7.3.1(1)(j)
    says: >-
      Paragraph (1) lists voltage reduction, but no item of paragraph (2) uses it. The reading
      voltage_reduction_adds_mw shows the effect.
examples:  # synthetic
  - name: As the text is written, voltage reduction triggers a pricing run but adds no MW
    case: &reduced
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: voltage_reduction, mw: 300}]
    expect: {pricing.system_lambda: 70, gtbd_adjustment_mw: 0}
  - name: On the other reading, 300 MW of voltage reduction add $3 at $0.01 per MW
    set: {voltage_reduction_adds_mw: true}
    case: *reduced
    expect: {adders.energy: 3}
