# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: rtc-b
title: Real-Time Co-optimization plus Batteries
status: in-force
extends: nprr1148
effective: 2025-12-05
source: NPRR1010, 1014, 1245, 1268 and 1290, as the baseline in NPRR1311's PUCT Report, 2026-03-26
add:
  parameters:
    penalty_margin:
      cite: 6.5.7.3
      says: How far the power balance penalty price stands above VOLL and the offer cap together.
      mark: ercot
      value: 4052.01
      unit: $/MWh
    regulation_ramp_share:
      cite: 6.5.7.3
      says: The share of a Regulation award that must fit in the same ramp as the Base Point.
      mark: ercot
      formula: 5 / 7
    ruc_service_floor:
      cite: 6.5.7.3(5)(e)
      says: The least price at which a RUC unit's services are offered.
      mark: ercot
      value: 250
      unit: $/MWh
    nonspin_duration:
      cite: 6.5.7.3
      says: How long a battery must be able to sustain Non-Spin.
      mark: unconfirmed
      value: 4
      unit: hours
      least: 0
    default_charge_efficiency:
      cite: 6.5.7.3
      says: The share of its charging that a battery stores, where it states none.
      mark: unconfirmed
      value: 0.85
      least: 0.01

  readings:
    ruc_penalty_in_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: Whether relaxed units keep the penalty price after step one.
      if_false: Step two mitigates their submitted offers, since the text names the first step only.
      if_true: >-
        They keep it in step two, before mitigation. The opensced project reports that only this matches the
        adders that ERCOT published in 2026 (unconfirmed).
    uncapped_pricing_run:
      cite: 6.5.7.3.1(2)(o)
      says: Whether the pricing run's prices are capped at VOLL, as the dispatch run's are.
      if_false: They are, since NPRR1311's justification takes the cap to hold everywhere else.
      if_true: They are not, since this section names no cap.

  services:
    regup:
      cite: 6.5.7.3
      title: Reg-Up
      says: Regulation Up shares the Base Point's ramp, and a battery must hold it for half an hour.
      mark: unconfirmed
      direction: up
      eligible: follows_sced
      ramp_share: regulation_ramp_share
      duration: 0.5 hours
    regdn:
      cite: 6.5.7.3
      title: Reg-Down
      says: Regulation Down shares the Base Point's ramp, and a battery must absorb it for half an hour.
      mark: unconfirmed
      direction: down
      eligible: follows_sced
      ramp_share: regulation_ramp_share
      duration: 0.5 hours
    rrs:
      cite: 6.5.7.3
      title: RRS
      says: Responsive Reserve, here its primary frequency response, can also come from a synchronous condenser.
      mark: unconfirmed
      direction: up
      eligible: may_hold_rrs
      duration: 0.5 hours
    rrs_ffr:
      cite: 6.5.7.3
      title: RRS-FFR
      says: Fast frequency response is a kind of RRS, which a battery must hold for a quarter of an hour.
      mark: unconfirmed
      direction: up
      counts_toward: rrs
      eligible: may_hold_rrs
      duration: 0.25 hours
    rrs_ufr:
      cite: 6.5.7.3
      title: RRS-UFR
      says: Load on under-frequency relays is a kind of RRS.
      mark: unconfirmed
      direction: up
      counts_toward: rrs
      eligible: may_hold_rrs
      duration: 0.5 hours
    ecrs:
      cite: 6.5.7.3
      title: ECRS
      says: Contingency Reserve can also come from a quick-start unit or a synchronous condenser.
      mark: unconfirmed
      direction: up
      eligible: follows_sced or status in ['OFFQS', 'ONSC']
      duration: 1 hour
    nonspin:
      cite: 6.5.7.3
      title: Non-Spin
      says: Non-Spinning Reserve can also come from a unit that is off but available.
      mark: unconfirmed
      direction: up
      eligible: follows_sced or status in ['OFF', 'OFFNS', 'OFFQS']
      duration: nonspin_duration

  steps:
    follows_sced:
      cite: 6.5.7.3
      says: A resource that is running and free to move can be awarded any service.
      mark: unconfirmed
      value: online and status not in ['OFFQS', 'ONSC', 'ONTEST', 'ONHOLD', 'STARTUP', 'SHUTDOWN']
    may_hold_rrs:
      cite: 6.5.7.3
      says: A synchronous condenser can hold RRS too.
      mark: unconfirmed
      value: follows_sced or status == 'ONSC'
    no_demand_curves:
      cite: 6.5.7.3
      says: The result says where no service could be cleared.
      mark: unconfirmed
      note:
        when: reserves_held_back
        text: With no demand curves, services are not co-optimised, and HASL and LASL keep reserves held.
    undispatched_mw:
      cite: 6.5.7.3
      says: A load that SCED cannot control holds its services out of what it is consuming.
      mark: unconfirmed
      value: output - dispatched_output
    charge_efficiency:
      cite: 6.5.7.3
      says: The share of its charging that each battery stores.
      mark: unconfirmed
      value: default(soc.charge_efficiency, default_charge_efficiency)
    ruc_service_mw:
      cite: 6.5.7.3(5)(e)
      says: A RUC unit offers its whole HSL for services, taken as one block that they share.
      mark: unconfirmed
      value: hsl if ruc else missing
    ruc_service_price:
      cite: 6.5.7.3(5)(e)
      says: It offers each service that it can hold at its highest price for that service, or at the floor if that is more.
      mark: ercot
      value: max(default(service.highest_offer, ruc_service_floor), ruc_service_floor)
    demand_mw:
      cite: 6.5.7.3
      says: The full width of each demand curve.
      mark: ercot
      value: default(width(service.demand_curve), 0)
    award_limits:
      cite: 6.5.7.3
      says: Limits on how much of a service may come from one source.
      mark: unconfirmed
      collect: limits
    ffr_limit:
      cite: 6.5.7.3
      says: Only so much RRS may be fast frequency response.
      mark: unconfirmed
      limit_awards:
        awards: service.name == 'rrs_ffr'
        to: 450 MW
    ffr_and_ufr_limit:
      cite: 6.5.7.3
      says: Fast response and relays together may meet only part of the demand for RRS.
      mark: unconfirmed
      limit_awards:
        awards: service.name in ['rrs_ffr', 'rrs_ufr']
        to: 0.6 * sum(demand_mw if service.name == 'rrs' else 0)
    load_ecrs_limit:
      cite: 6.5.7.3
      says: Loads that SCED cannot control may meet only part of the demand for ECRS.
      mark: unconfirmed
      limit_awards:
        awards: service.name == 'ecrs' and kind == 'load'
        to: 0.5 * sum(demand_mw if service.name == 'ecrs' else 0)
    mcpc:
      cite: 6.5.7.3
      says: Each service's price is that of step two, capped at VOLL.
      mark: ercot
      value: min(dispatch_run.mcpc, voll)
    pricing_capability:
      cite: 6.5.7.3.1(2)(a)(ii)
      says: A relaxed unit offers no services; a train that RUC moved up keeps what its QSE's configuration could hold.
      cases:
        - {when: moved_up_by_ruc, then: "min(as_capability, qse_as_capability)"}
        - {when: relaxed, then: 0}
        - {otherwise: as_capability}
    penalty_offer:
      cite: 6.5.7.3.1(2)(a)(iii)
      says: Step one takes relaxed capacity only as a last resort, at the power balance penalty price.
      cases:
        - {when: moved_up_by_ruc, then: "splice(market_offer, qse_hsl, shortage_price)"}
        - {when: relaxed and not withdraws, then: shortage_price}
        - {otherwise: market_offer}
    pricing_price_cap:
      cite: 6.5.7.3.1(2)(o)
      says: The pricing run's prices are capped at VOLL, unless read otherwise.
      mark: unconfirmed
      value: unlimited if uncapped_pricing_run else voll
    pricing_mcpc:
      cite: 6.5.7.3.1(2)(p)
      says: The pricing run's price for each service.
      value: min(pricing_run.mcpc, pricing_price_cap)
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: In firm Load shed, each service is lifted to the peak of its demand curve.
      value: peak(service.demand_curve)
    service_adder:
      cite: 6.5.7.3.1(2)(p)
      says: A service's adder is the rise in its price, or in firm Load shed whatever lifts it to the Load shed price.
      cases:
        - {when: firm_load_shed.active, then: load_shed_service_price - mcpc}
        - {when: any_category_active, then: "max(pricing_mcpc - mcpc, 0)"}
        - {otherwise: 0}
    service_price:
      cite: 6.6.1
      says: A service settles at its MCPC and its adder.
      mark: ercot
      value: mcpc + service_adder
    load_shed_practice_note:
      cite: NPRR1311
      says: Until NPRR1311 corrected the text, ERCOT's systems already lifted services to VOLL in firm Load shed.
      note:
        from: 2025-12-05
        until: 2026-04-01
        when: >-
          firm_load_shed.active
          and any(given(service.demand_curve) and abs(default(service_price, voll) - voll) >= 0.005 $/MWh)
        text: >-
          Practice differed from these rules. NPRR1311 says that ERCOT's systems, as built, lifted each service to
          VOLL in firm Load shed, and not to its demand curve's peak. For those prices, add +as-operated to the rules.

replace:
  parameters:
    rtswcap:
      cite: 4.4.11
      says: The Real-Time System-Wide Offer Cap.
      mark: ercot
      value: 2000
      unit: $/MWh
  steps:
    reserves_held_back:
      cite: 6.5.7.2
      says: SCED awards reserves itself, so they are held back only in a case with no demand curves.
      mark: unconfirmed
      value: not any(given(service.demand_curve))
    shortage_price:
      cite: 6.5.7.3
      says: Any shortage costs the power balance penalty price.
      mark: ercot
      value: voll + rtswcap + penalty_margin
    dispatch_step_one:
      cite: 6.5.7.3(14)(b)
      says: Step one clears energy and services together against Competitive Constraints, and gives the reference LMPs.
      mark: ercot
      solve:
        gtbd: gtbd_mw
        withdraws: withdraws
        output: dispatched_output
        ldl: dispatch_ldl
        hdl: dispatch_hdl
        offer: market_offer
        constraints: constraint.competitive
        shortage_price: shortage_price
        surplus_price: surplus_price
        demand: service.demand_curve
        capability: as_capability
        proxy_block_mw: ruc_service_mw
        proxy_block_price: ruc_service_price
        award_limits: award_limits
        floor: min(lsl - undispatched_mw, dispatch_ldl)
        ceiling: max(hsl - undispatched_mw, dispatch_hdl)
        interval: sced_interval
        charge_efficiency: charge_efficiency
        discharge_limit: max(soc.mwh - soc.min_mwh, dispatch_ldl * sced_interval)
        charge_limit: max(soc.max_mwh - soc.mwh, -charge_efficiency * dispatch_hdl * sced_interval)
    system_lambda:
      cite: 6.5.7.3(14)(b)
      says: The System Lambda is that of step two, capped at VOLL.
      mark: ercot
      value: min(dispatch_run.system_lambda, voll)
    capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: LMPs are built on the capped lambda, so each falls by as much as lambda is above VOLL.
      mark: ercot
      value: dispatch_run.lmp - max(dispatch_run.system_lambda - voll, 0)
    pricing_capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: The pricing run's LMPs are capped in the same way.
      mark: unconfirmed
      value: pricing_run.lmp - max(pricing_run.system_lambda - pricing_price_cap, 0)
    reserve_adder:
      cite: 6.5.7.3
      says: There is no reserve adder, since demand curves price reserves inside SCED.
      mark: ercot
      value: 0 $/MWh
    reserves_note:
      cite: 6.5.7.3
      says: The result says where a case's reserves were set aside.
      mark: ercot
      note:
        when: given(reserves.rtorpa) or given(reserves.rtolcap)
        text: These rules have no reserve adder, so the case's reserves are not used.
    widened_esrs:
      cite: 6.5.7.3.1(2)(d)
      says: On-line ESRs are widened unless on test or on hold.
      joins: widened
      value: kind == 'esr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
    esr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: An ESR keeps a limit on which its Base Point sits.
      joins: limit_tested
      value: kind == 'esr'
    pricing_step_one:
      cite: 6.5.7.3.1(2)(l)
      says: Step one is solved again with the changed limits, offers and GTBD.
      solve:
        like: dispatch_step_one
        gtbd: gtbd_mw + gtbd_adjustment
        ldl: pricing_ldl
        hdl: pricing_hdl
        offer: penalty_offer
        extra_offers: deployed_load_offers
        placed_load: deployment.placed_mw
        capability: pricing_capability
        floor: min(lsl - undispatched_mw, pricing_ldl)
        ceiling: max(hsl - undispatched_mw, pricing_hdl)
        discharge_limit: max(soc.mwh - soc.min_mwh, pricing_ldl * sced_interval)
        charge_limit: max(soc.max_mwh - soc.mwh, -charge_efficiency * pricing_hdl * sced_interval)
    pricing_floored_offer:
      cite: 6.5.7.3.1(2)(m)
      says: Each submitted offer is raised to the lesser of its new reference LMP and its floor.
      value: max(penalty_offer if ruc_penalty_in_step_two else market_offer, min(pricing_step_one.lmp, offer_floor))
    pricing_lambda:
      cite: 6.5.7.3.1(2)(o)
      says: The pricing run's System Lambda, within its cap.
      value: min(pricing_run.system_lambda, pricing_price_cap)
    energy_adder:
      cite: 6.5.7.3.1(2)(o)
      says: The adder is the rise in lambda, or in firm Load shed whatever lifts the price to VOLL.
      cases:
        - {when: firm_load_shed.active, then: room_under_voll}
        - {when: any_category_active, then: lambda_rise}
        - {otherwise: 0}

remove: [minimum_contingency_level, ordc_floors_apply, shortage_steps, later_cap_formula, reserve_value,
         online_shortfall_chance, total_shortfall_chance, reserve_adder_floor, ordc_price]

renumber:
  dispatch_floored_offer: 6.5.7.3(14)(b)
  dispatch_offer_ceiling: 6.5.7.3(14)(b)
  dispatch_mitigated_offer: 6.5.7.3(14)(b)
  dispatch_run: 6.5.7.3(14)(b)
  widened_clrs: 6.5.7.3.1(2)(e)
  clr_limit_test: 6.5.7.3.1(2)(e)
  clr_rates_swap: 6.5.7.3.1(2)(e)
  clr_ramps_as_generator: 6.5.7.3.1(2)(e)
  deployed_load_first_price: 6.5.7.3.1(2)(f)
  deployed_load_last_price: 6.5.7.3.1(2)(f)
  load_resource_counts: 6.5.7.3.1(2)(f)
  load_resource_ramp: 6.5.7.3.1(2)(f)
  ramp_shape: 6.5.7.3.1(2)(f)
  add_load_resources: 6.5.7.3.1(2)(f)
  load_resource_curve: 6.5.7.3.1(2)(f)
  rhours: 6.5.7.3.1(2)(g)
  restoration_shape: 6.5.7.3.1(2)(g)
  add_ers: 6.5.7.3.1(2)(g)
  add_dc_tie_imports: 6.5.7.3.1(2)(h)
  import_outlasts_eea: 6.5.7.3.1(2)(h)
  subtract_dc_tie_exports: 6.5.7.3.1(2)(i)
  add_blt_imports: 6.5.7.3.1(2)(j)
  subtract_blt_exports: 6.5.7.3.1(2)(k)
  pricing_offer_ceiling: 6.5.7.3.1(2)(m)
  pricing_mitigated_offer: 6.5.7.3.1(2)(m)
  pricing_step_two: 6.5.7.3.1(2)(n)
  pricing_run: 6.5.7.3.1(2)(o)
  lambda_rise: 6.5.7.3.1(2)(o)
examples: examples/rtc-b.yaml
