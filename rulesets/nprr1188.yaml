# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1188
title: CLRs on test or on hold are not widened
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
replace:
  steps:
    widened_clrs:
      cite: 6.5.7.3.1(2)(e)
      says: On-line CLRs are widened unless on test or on hold.
      joins: widened
      value: kind == 'clr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
examples:  # synthetic
  - name: Only the CLR that is simply on line is widened
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &clr {name: ON, kind: clr, hsl: 100, lsl: 0, output: 100, offer: [[0, 200]]}
        - {<<: *clr, name: TEST, status: ONTEST}
        - {<<: *clr, name: HOLD, status: ONHOLD}
    expect: {steps.widened_clrs: [ON]}
