# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1091
title: Off-Line Non-Spin is treated like RUC
status: grey-box
extends: nprr1311
source: Grey boxes in NPRR1311's PUCT Report, 2026-03-26
add:
  categories:
    offline_nonspin:
      cite: 6.5.7.3.1(1)(k)
      says: Off-line units that ERCOT brought on line for Non-Spin, relaxed under (2)(a).
      resources: online and deployed_for == 'nonspin'
      joins: relaxed
findings:
  - code: drafting
    about: offline_nonspin
    cite: 6.5.7.3.1(2)(a)
    says: The box says that it replaces paragraph (j), but its text is that of (a), as it is taken here.
examples:  # synthetic
  - name: The unit's 200 MW minimum goes to 0, which raises a one-cent-a-MW fleet by $2
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: PEAKER, deployed_for: nonspin, hsl: 300, lsl: 200, output: 200, offer: [[0, 200]]}
    expect: {adders.energy: 2}
