# Synthetic cases for ../nprr826.yaml. FLEET's offer is $20 plus $0.01 per MW, so step one's lambda is $70, and
# $71 in a pricing run with 100 MW of ERS.
format: 1
examples:
  - name: >-
      RIVAL's relief costs (170 - 70) / 0.1 = $1,000, so the RMR cap is 70 + 1,000.01 x 0.2, or 71 + 990.01 x 0.2 in
      the pricing run
    case: &grid
      time: 2026-09-01T19:30
      gtbd_mw: 5000
      deployments: [{kind: ers, mw: 100}]
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &rmr {name: RMR, rmr: true, mitigated: true, contract_moc: 2500, hsl: 300, lsl: 0, output: 0, offer: [[0, 5000]]}
        - &rival {name: RIVAL, hsl: 100, lsl: 0, output: 0, offer: [[0, 100], [100, 170]]}
      constraints:
        - &line {name: LINE, competitive: false, limit_mw: 1000, flow_mw: 1030, max_shadow_price: 3500,
                 shift_factors: {RMR: -0.2, RIVAL: -0.1}}
    expect:
      dispatch.lmp.RMR: 270.002  # RIVAL alone cannot give the 30 MW of relief
      pricing.lmp.RMR: 269.002
      notes: [its `contract_moc` is not used]

  - name: >-
      At a shift factor of 1, the cap is a cent above the competing cost, but stops $1 under the maximum Shadow Price,
      at 70 + 1,000.50 - 1
    case:
      <<: *grid
      resources: [*fleet, *rmr, {<<: *rmr, name: STOPPED}, {<<: *rmr, name: TWO_LINES}, *rival]
      constraints:
        - &slack {<<: *line, flow_mw: 0, shift_factors: {RMR: -1, TWO_LINES: -1, RIVAL: -0.1}}
        - {<<: *slack, name: LOW, max_shadow_price: 1000.5, shift_factors: {STOPPED: -1, RIVAL: -0.1}}
        - {<<: *slack, name: EASY, shift_factors: {TWO_LINES: -1, RIVAL: -0.5}}
    expect:
      steps.dispatch_rmr_cap: {RMR: 1070.01, STOPPED: 1069.50, TWO_LINES: 270.01, RIVAL: missing}
      steps.pricing_rmr_cap: {RMR: 1061.01, TWO_LINES: 269.01}

  - name: In the pricing run the cap also stops $1 under the maximum Shadow Price, at 71 + 990.50 - 1
    case:
      <<: *grid
      resources: [*fleet, {<<: *rmr, moc: [[0, 80]]}, *rival]
      constraints: [{<<: *slack, max_shadow_price: 990.5, shift_factors: {RMR: -1, RIVAL: -0.1}}]
    expect: {steps.pricing_rmr_cap.RMR: 1060.50, steps.dispatch_offer_ceiling.RMR: 80}

  - name: Competing offers are taken after mitigation, and the highest cost below the maximum Shadow Price counts
    case:
      <<: *grid
      resources:
        - *fleet
        - *rmr
        - {<<: *rival, name: CAPPED, mitigated: true, moc: [[0, 90], [100, 120]]}  # (120 - 70) / 0.1
        - {<<: *rival, name: AT_ITS_LMP, mitigated: true, moc: [[0, 50]]}  # 0.01 x 50 / 0.1
        - {<<: *rival, name: CHEAP, hdl: 0, ldl: 0, offer: [[0, 10]]}
        - {<<: *rival, name: TOO_DEAR, offer: [[0, 945]]}  # (945 - 70) / 0.25 is the maximum itself
        - {<<: *rival, name: TOO_FAR}
        - {<<: *rival, name: OFF, status: OFF}
        - {<<: *rival, name: CONTRACTED, contract: capacity_insufficiency}
      constraints:
        - {<<: *slack, shift_factors: {RMR: -0.2, CAPPED: -0.1, CHEAP: -0.1, TOO_FAR: -0.0499, OFF: -0.1, CONTRACTED: -0.1}}
        - {<<: *slack, name: MARGIN, shift_factors: {AT_ITS_LMP: -0.05}}
        - {<<: *slack, name: DEAR, shift_factors: {TOO_DEAR: -0.25, CHEAP: -0.1}}
    expect:
      steps.dispatch_dearest_relief: {LINE: 500, MARGIN: 10, DEAR: 0}
      steps.pricing_dearest_relief: {LINE: 490, MARGIN: 10, DEAR: 3496}

  - name: >-
      With too small a shift factor or impact, no competitor, or only competitors below lambda, the ordinary cap
      applies
    case:
      <<: *grid
      fuel: {fip: 10}
      resources:
        - *fleet
        - *rival
        - {<<: *rival, name: CHEAP, hdl: 0, ldl: 0, offer: [[0, 10]]}
        - &given {name: AT_2_PERCENT, rmr: true, mitigated: true, moc: [[0, 80]], hsl: 3000, lsl: 0, output: 0,
                  offer: [[0, 5000]]}
        - {<<: *given, name: OVER_2_PERCENT}
        - {<<: *given, name: AT_5_PERCENT, hsl: 200}
        - {<<: *given, name: OVER_5_PERCENT, hsl: 201}
        - {<<: *given, name: UNRIVALLED}
        - {<<: *given, name: ALSO_UNRIVALLED}
        - {<<: *given, name: UNDERCUT}
        - {<<: *rmr, name: COSTS, costs: {commercial_operations_date: 2010-05-01}}
      constraints:
        - {<<: *slack, shift_factors: {RIVAL: -0.1, AT_2_PERCENT: -0.02, OVER_2_PERCENT: -0.0201, AT_5_PERCENT: -0.25,
                                       OVER_5_PERCENT: -0.25, ALSO_UNRIVALLED: -0.1, UNDERCUT: -0.1}}
        - {<<: *slack, name: ALONE, shift_factors: {UNRIVALLED: -0.5, ALSO_UNRIVALLED: -0.5}}
        - {<<: *slack, name: FREE, shift_factors: {CHEAP: -0.5, UNDERCUT: -0.5}}
    expect:
      steps.dispatch_offer_ceiling: {OVER_2_PERCENT: 90.10, OVER_5_PERCENT: 320, ALSO_UNRIVALLED: 170,
                                     <<: &ordinary {AT_2_PERCENT: 80, AT_5_PERCENT: 80, UNRIVALLED: 80, UNDERCUT: 80, COSTS: 145}}
      steps.pricing_offer_ceiling: *ordinary

  - name: >-
      A cap of 70 + 2.01 x 0.2 is below the Reference LMP plus the margin, so the ceiling is 70 + 0.704, or 71 + 0.01
      x 71.202 in the pricing run
    case:
      <<: *grid
      resources:
        - *fleet
        - *rmr
        - {<<: *rival, hdl: 0, ldl: 0, offer: [[0, 72]]}
        - {<<: *rival, name: CAPPED, mitigated: true, moc: [[0, 50]]}
      constraints: [{<<: *slack, shift_factors: {RMR: -0.2, RIVAL: -1}}]
    expect:
      steps.dispatch_offer_ceiling: {RMR: 70.704, CAPPED: 70.50}
      steps.pricing_offer_ceiling: {RMR: 71.712, CAPPED: 71.50}

  - name: With no constraint and no ordinary cap, the case is refused
    case: {<<: *grid, constraints: []}
    refused: needs an ordinary one
