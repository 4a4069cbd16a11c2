# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1330
title: An RMR unit has an offer cap at which SCED will use it
status: in-force
extends: contract-caps
effective: 2026-08-01
source: Protocols 4.4.9.4.3, in the edition of 2026-08-01
unconfirmed: Its number is inferred from its title, and its date is that of the edition in which it was first seen.
add:
  steps:
    capped_as_rmr:
      cite: 4.4.9.4.3(1)
      says: A mitigated RMR generator has a cap of its own, unless it has a contract's.
      mark: ercot
      value: capped_offer and kind == 'generator' and is_rmr and not given(contract)
    rmr_cap:
      cite: 4.4.9.4.3(1)
      says: That cap is the highest at which SCED should still use the unit, as given or else estimated.
      mark: unconfirmed
      value: default(contract_moc, moc, relief_value) if capped_as_rmr else missing
    rmr_cap_estimated:
      cite: 4.4.9.4.3(1)
      says: The result says where that cap is an estimate.
      mark: unconfirmed
      note:
        when: given(rmr_cap) and not given(contract_moc) and not given(moc)
        text: With no `contract_moc` or `moc`, an RMR unit's offer cap is an estimate from its `contract_constraints`.
    rmr_cap_unknown:
      cite: 4.4.9.4.3(1)
      says: The result says where nothing gives that cap.
      mark: unconfirmed
      note:
        when: capped_as_rmr and not given(rmr_cap)
        text: >-
          With no `contract_moc`, `moc` or `contract_constraints`, an RMR unit's offer cap comes from its costs,
          and may be far below ERCOT's.
replace:
  steps:
    capped_by_costs:
      cite: 4.4.9.4.1(1)
      says: Costs set the cap of a generator that has no contract, no given cap and no cap as an RMR unit.
      value: capped_offer and kind == 'generator' and not given(contract) and not given(moc) and not given(rmr_cap)
    offer_cap:
      cite: 4.4.9.4.1(1)
      says: The Mitigated Offer Cap is an ESR's, a contract's, an RMR unit's, the one given, or the one from costs.
      cases:
        - {when: not capped_offer, then: missing}
        - {when: kind == 'esr', then: esr_cap}
        - {when: given(contract), then: contract_cap}
        - {otherwise: "default(rmr_cap, moc, cost_cap)"}
examples:  # synthetic
  - name: An RMR unit's cap is its notice's, or its `moc`, or 0.2 x 3,500, or its generic cost of 14.5 x 4
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      fuel: {fip: 4}
      constraints:
        - {name: LINE, competitive: false, limit_mw: 960, flow_mw: 0, max_shadow_price: 3500,
           shift_factors: {ESTIMATED: -0.2, GIVEN: -0.2}}
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &rmr {name: COSTS, rmr: true, mitigated: true, hsl: 300, lsl: 0, output: 0, offer: [[0, 5000]],
                costs: {commercial_operations_date: 2010-05-01}}
        - {<<: *rmr, name: NOTICE, contract_moc: 2500, moc: [[0, 80]]}
        - {<<: *rmr, name: GIVEN, moc: [[0, 80]], contract_constraints: [LINE]}
        - {<<: *rmr, name: ESTIMATED, contract_constraints: [LINE]}
        - {<<: *rmr, name: CONTRACTED, contract: capacity_insufficiency}
        - {<<: *rmr, name: BATTERY, kind: esr}
        - {<<: *rmr, name: NOT_RMR, rmr: false}
    expect:
      steps.offer_cap: {NOTICE: 2500, GIVEN: 80, ESTIMATED: 700, COSTS: 58, CONTRACTED: 5001, BATTERY: 2000, NOT_RMR: 58}
      steps.capped_by_costs: [COSTS, NOT_RMR]
      steps.rmr_cap_estimated: [ESTIMATED]
      steps.rmr_cap_unknown: [COSTS]
