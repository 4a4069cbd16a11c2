# Synthetic cases for ../nprr1315-companion.yaml. FLEET's offer is $20 plus $0.01 per MW.
format: 1
examples:
  - name: 100 MW of Demand response and 50 MW of generation raise lambda by 150 x $0.01
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
      deployments: [{kind: contracted_demand_response, mw: 100}, {kind: contracted_sog, mw: 50}]
    expect: {gtbd_adjustment_mw: 150, adders.energy: 1.50}
  - name: With the range of items read literally, the deployments trigger a pricing run but add no MW
    set: {literal_item_range: true}
    case: *grid
    expect: {pricing.system_lambda: 70, gtbd_adjustment_mw: 0}

  - name: At its $1,500 cap NOTICE produces 50 / 0.5 = 100 MW, so lambda is $69, or $70.50 with 150 MW added to GTBD
    case: &congested
      <<: *grid
      constraints:
        - &line {name: LINE, competitive: false, limit_mw: 950, flow_mw: 1000, max_shadow_price: 3500,
                 shift_factors: {NOTICE: -0.5}}
      resources:
        - *fleet
        - &contracted {name: NOTICE, contract: transmission, contract_moc: 1500, mitigated: true,
                       hsl: 300, lsl: 0, output: 0, offer: [[0, 2000]]}
    expect: {dispatch.lmp.NOTICE: 1500, dispatch.base_points.NOTICE: 100, adders.energy: 1.50}
  - name: With the reference to item (n) read literally, the first step ignores the line, and the adder is 71.50 - 69
    set: {literal_item_pointer: true}
    case: *congested
    expect: {adders.energy: 2.50}

  - name: >-
      With no Market Notice, the cap is the lesser of 0.2 x 3,500 and 0.3 x 2,000; a Market Notice's cap is limited to
      RTSWCAP
    case:
      <<: *grid
      constraints:
        - {<<: *line, flow_mw: 0, shift_factors: {ESTIMATED: -0.2}}
        - {<<: *line, name: SECOND, flow_mw: 0, max_shadow_price: 2000, shift_factors: {ESTIMATED: -0.3}}
        - {<<: *line, name: UNRELATED, flow_mw: 0, shift_factors: {ESTIMATED: -0.01}}
      resources:
        - *fleet
        - &bare {name: ESTIMATED, contract: transmission, contract_constraints: [LINE, SECOND], mitigated: true,
                 hsl: 300, lsl: 0, output: 0, offer: [[0, 2000]]}
        - {<<: *contracted, contract_moc: 3000}
        - {<<: *bare, name: CAPACITY, contract: capacity_insufficiency, contract_constraints: []}
    expect:
      steps.offer_cap: {ESTIMATED: 600, NOTICE: 2000, CAPACITY: 5001}
      steps.contract_moc_estimated: [ESTIMATED]
  - name: With neither a Market Notice nor constraints, the case is refused
    case: {<<: *grid, resources: [*fleet, {<<: *bare, contract_constraints: []}]}
    refused: It is contracted for transmission
