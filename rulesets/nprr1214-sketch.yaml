# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Our sketch, not ERCOT's text. We have only ERCOT's summary of NPRR1214, and infer every formula below.
format: 1
id: nprr1214-sketch
title: Our sketch of a locational adder with an indifference payment, not ERCOT's text
status: draft
extends: nprr1311
source: Our own sketch, from ERCOT's summary of NPRR1214 (posted 2023-12-07); ERCOT's text was not available
unconfirmed: >-
  Every formula is inferred. ERCOT's summary names new Sections 6.9, 6.9.1 and 6.9.2, and which formula belongs in
  which section is our guess.
add:
  steps:
    sketch_note:
      cite: "6.9"
      says: Every result notes that these rules are our sketch, and not ERCOT's text.
      mark: unconfirmed
      note:
        when: true
        text: >-
          nprr1214-sketch is our own sketch, not ERCOT's text. It leaves the system-wide adders as they are in
          force, and adds outputs beside them.
    sketch_load_shed_note:
      cite: "6.9"
      says: >-
        Our sketch has no rule for firm Load shed, because ERCOT's summary gives none. The result notes this during
        firm Load shed.
      mark: unconfirmed
      only_with: firm_load_shed
      note:
        when: firm_load_shed.active
        text: The sketch's node adders come from the pricing run alone, and do not rise to VOLL in firm Load shed.
    lost_margin:
      cite: 6.9.2
      says: >-
        In our sketch, a Resource's lost margin is the extra profit that it would earn by moving from its dispatch run
        Base Point to its pricing run Base Point. The profit is measured at the pricing run's LMP, against the
        Resource's submitted offer.
      mark: unconfirmed
      unit: $/h
      value: >-
        area(pricing_run.lmp - offer, dispatch_run.base_point, pricing_run.base_point)
        * (-1 if withdraws else 1)
  outputs:
    node_adder:
      cite: 6.9.1
      says: >-
        In our sketch, while any reliability deployment is active, a node's adder is its LMP in the pricing run minus
        its LMP in the dispatch run. The adder has no floor or cap.
      mark: unconfirmed
      unit: $/MWh
      value: pricing_run.lmp - dispatch_run.lmp if any_category_active else 0
    indifference_payment:
      cite: 6.9.2
      says: >-
        In our sketch, while any reliability deployment is active, a Resource is paid any margin that it loses by
        following its Base Point. RUC, RMR and other relaxed Resources are not paid.
      mark: unconfirmed
      unit: $/h
      value: max(lost_margin, 0) if any_category_active and not relaxed else 0
findings:
  - code: drafting
    cite: "6.9"
    says: >-
      This is our sketch, not ERCOT's text. ERCOT's summary does not say whether a node's adder can be negative or is
      capped. Nor does it say how Ancillary Services, Load shed, Hubs and Load Zones are treated, or who is paid and
      who pays.
examples:  # synthetic
  - name: >-
      In our sketch, with the import line full and the RUC unit's 80 MW removed, CITY rises from 100 to 150 MW and the
      city's LMP from $30 to PEAKER's $40. So CITY is paid (40 - 30) x 50 = 500 $/h, and halfway along the line the
      adder is $5
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 680
      resources:
        - {name: WEST, hsl: 1000, lsl: 0, output: 500, offer: [[0, 20]]}
        - {name: MIDWAY, hsl: 100, lsl: 0, output: 0, offer: [[0, 90]]}
        - {name: CITY, hsl: 150, lsl: 0, output: 100, offer: [[0, 30]]}
        - {name: PEAKER, hsl: 100, lsl: 0, output: 0, offer: [[0, 40]]}
        - {name: RUC_UNIT, status: ONRUC, hsl: 200, lsl: 80, output: 80, offer: [[0, 60]]}
      constraints:
        - {name: IMPORT, competitive: true, limit_mw: 500, flow_mw: 500, max_shadow_price: 3500,
           shift_factors: {WEST: 1, MIDWAY: 0.5}}
    expect:
      outputs.node_adder: {WEST: 0, MIDWAY: 5, CITY: 10, PEAKER: 10, RUC_UNIT: 10}
      outputs.indifference_payment: {WEST: 0, MIDWAY: 0, CITY: 500, PEAKER: 0, RUC_UNIT: 0}
      adders.energy: 10
      notes: [our own sketch]
  - name: >-
      In our sketch, 150 MW of ERS raise the LMP from $30 to $40, so FLEET would produce 100 MW more and PUMP consume
      50 MW less. On their sloping curves they lose 100 x 10 / 2 = 500 and 50 x 10 / 2 = 250 $/h
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 100
      resources:
        - {name: FLEET, hsl: 1000, lsl: 0, output: 200, offer: [[0, 10], [1000, 110]]}
        - {name: PUMP, kind: clr, hsl: 200, lsl: 0, output: 100, offer: [[0, 50], [200, 10]]}
      deployments:
        - {kind: ers, mw: 150}
    expect:
      outputs.node_adder: {FLEET: 10, PUMP: 10}
      outputs.indifference_payment: {FLEET: 500, PUMP: 250}
  - name: >-
      In our sketch a payment is never negative. MITIGATED, capped at $25, goes from 0 to 50 MW at the new LMP of $25,
      which is below its own $100 offer
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 490
      resources:
        - {name: WEST, hsl: 1000, lsl: 0, output: 490, offer: [[0, 20]]}
        - {name: MITIGATED, hsl: 100, lsl: 0, output: 0, offer: [[0, 100]], mitigated: true, moc: [[0, 25]]}
      constraints:
        - {name: IMPORT, competitive: false, limit_mw: 500, flow_mw: 490, max_shadow_price: 3500, shift_factors: {WEST: 1}}
      deployments:
        - {kind: ers, mw: 60}
    expect:
      outputs.node_adder: {WEST: 0, MITIGATED: 5}
      steps.lost_margin: {MITIGATED: -3750}
      outputs.indifference_payment: {WEST: 0, MITIGATED: 0}
  - name: With nothing deployed, our sketch needs no pricing run and pays nothing
    case: &quiet
      time: 2026-08-12T19:30
      gtbd_mw: 200
      resources:
        - {name: FLEET, hsl: 1000, lsl: 0, output: 200, offer: [[0, 10], [1000, 110]]}
    expect:
      pricing: null
      outputs: {node_adder: {FLEET: 0}, indifference_payment: {FLEET: 0}}
  - name: >-
      During firm Load shed the system-wide adder is 5,000 - 30, and a note says that our sketch's node adders do not
      rise with it
    case:
      <<: *quiet
      eea_level: 3
      deployments:
        - {kind: firm_load_shed, mw: 100}
    expect:
      adders.energy: 4970
      notes: [do not rise to VOLL]
