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
      says: >-
        An Off-Line Resource that ERCOT brought On-Line for Non-Spin counts as a reliability deployment. Under
        paragraph (2)(a), the pricing run may dispatch it down to 0 MW, as it may a RUC-committed Resource.
      resources: online and deployed_for == 'nonspin'
      joins: relaxed
findings:
  - code: drafting
    about: offline_nonspin
    cite: 6.5.7.3.1(2)(a)
    says: >-
      The grey box says that it replaces paragraph (j), but its text matches paragraph (a). The model applies it to
      paragraph (a).
examples:  # synthetic
  - name: The Non-Spin unit is relaxed from its 200 MW LSL to 0, which adds $2 at $0.01 per MW
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: PEAKER, deployed_for: nonspin, hsl: 300, lsl: 200, output: 200, offer: [[0, 200]]}
    expect: {adders.energy: 2}
