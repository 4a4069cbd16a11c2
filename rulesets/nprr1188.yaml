# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1188
title: The pricing run does not widen the limits of a CLR on test or on hold
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
replace:
  steps:
    widened_clrs:
      cite: 6.5.7.3.1(2)(e)
      says: >-
        The pricing run widens the dispatch limits of each On-Line CLR that it does not relax to 0 MW, unless the
        CLR's status is ONTEST or ONHOLD.
      joins: widened
      value: kind == 'clr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
examples:  # synthetic
  - name: The CLR with status ON has its limits widened, and those on test or on hold do not
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &clr {name: ON, kind: clr, hsl: 100, lsl: 0, output: 100, offer: [[0, 200]]}
        - {<<: *clr, name: TEST, status: ONTEST}
        - {<<: *clr, name: HOLD, status: ONHOLD}
    expect: {steps.widened_clrs: [ON]}
