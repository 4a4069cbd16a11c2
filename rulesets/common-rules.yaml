# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: common-rules
title: Parts that every ruleset has, including one built on a base of your own
status: parameters
source: The baseline text in NPRR1081's TAC Report, 2021-06-23, and Protocols 6.6.1.1
add:
  parameters:
    ramp_shape:
      cite: 6.5.7.3.1(2)(e)
      says: >-
        This curve gives the fraction of a deployment's MW that counts at each point in its ramp period. The fraction
        rises in a straight line from none to all.
      value: [[0, 0], [1, 1]]
    restoration_shape:
      cite: 6.5.7.3.1(2)(f)
      says: >-
        This curve gives the fraction of a deployment's MW that still counts at each point in its restoration period,
        after recall. The fraction falls in a straight line from all to none.
      value: [[0, 1], [1, 0]]
  steps:
    unit_ruc_floor:
      cite: 6.5.7.3
      says: Each RUC-committed Resource has the standard RUC offer floor.
      mark: ercot
      only_with: market_offer
      value: ruc_offer_floor
    capped_lmp:
      cite: 6.5.7.3
      says: The dispatch run's LMPs are those that SCED calculates, with no cap.
      mark: ercot
      value: dispatch_run.lmp
    pricing_capped_lmp:
      cite: 6.5.7.3
      says: The pricing run's LMPs are those that SCED calculates, with no cap.
      mark: ercot
      value: pricing_run.lmp
    settlement_point_price:
      cite: 6.6.1.1
      says: >-
        A Resource Node's Settlement Point Price is its LMP plus any reserve adder plus the energy adder, each
        averaged over the Settlement Interval. It is never below the settlement price floor.
      mark: ercot
      value: max(capped_lmp + reserve_adder + energy_adder, settlement_price_floor)
examples:  # synthetic
  - name: >-
      A quarter into their ramp, 400 MW of Load Resources count as 100 MW; a third into restoration, 300 MW of ERS
      count as 200
    with: nprr626
    case:
      time: 2020-08-12T19:30
      gtbd_mw: 1000
      reserves: {rtorpa: 5}
      resources:
        - {name: FLEET, hsl: 2000, lsl: 0, output: 1000, offer: [[0, 20], [2000, 40]]}
      deployments:
        - {kind: load_resource, mw: 400, start: 2020-08-12T19:27:30}
        - {kind: ers, mw: 300, start: 2020-08-12T17:00, recall: 2020-08-12T18:00}
    expect:
      steps.load_resource: [100]
      steps.ers: [200]
      pricing.capped_lmp.FLEET: 33
      steps.unit_ruc_floor: 1500
      steps.settlement_point_price: {FLEET: 38}  # 30 + 5 + 300 MW at a cent each
  - name: An LMP of -$300 and a $5 reserve adder settle at the floor of -$251
    with: nprr626
    case:
      time: 2020-08-12T19:30
      gtbd_mw: 1000
      reserves: {rtorpa: 5}
      resources:
        - {name: CITY, hsl: 2000, lsl: 0, output: 900, offer: [[0, 30]]}
        - {name: WEST, hsl: 200, lsl: 100, output: 100, offer: [[0, 10]]}
      constraints:
        - {name: EXPORT, competitive: true, limit_mw: 50, flow_mw: 100, max_shadow_price: 330, shift_factors: {WEST: 1}}
    expect:
      dispatch.lmp.WEST: -300
      steps.settlement_point_price: {CITY: 35, WEST: -251}
