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
      says: >-
        The power balance penalty price exceeds the sum of VOLL and the Real-Time System-Wide Offer Cap by this
        amount.
      mark: ercot
      value: 4052.01
      unit: $/MWh
    regulation_ramp_share:
      cite: 6.5.7.3
      says: >-
        A Regulation award uses up some of a Resource's ramp. This fraction of the award, plus the change in Base
        Point, may not exceed what the Resource can ramp in one SCED interval.
      mark: ercot
      formula: 5 / 7
    ruc_service_floor:
      cite: 6.5.7.3(5)(e)
      says: A RUC-committed Resource's Ancillary Service Offers are priced no lower than this floor.
      mark: ercot
      value: 250
      unit: $/MWh
    nonspin_duration:
      cite: 6.5.7.3
      says: An ESR must have enough stored energy to sustain its Non-Spin award for this length of time.
      mark: unconfirmed
      value: 4
      unit: hours
      least: 0
    default_charge_efficiency:
      cite: 6.5.7.3
      says: An ESR with no charging efficiency of its own is assumed to store this fraction of the energy that it draws.
      mark: unconfirmed
      value: 0.85
      least: 0.01

  readings:
    ruc_penalty_in_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        The pricing run's first step offers RUC, RMR and other relaxed Resources at the power balance penalty price.
        Does its second step do the same?
      if_false: The second step starts again from the submitted offers, because the text names only the first step.
      if_true: >-
        The second step keeps the penalty price, subject to mitigation. The opensced project reports that only this
        reading matches the adders that ERCOT published in 2026 (unconfirmed).
    uncapped_pricing_run:
      cite: 6.5.7.3.1(2)(o)
      says: The dispatch run's prices are capped at VOLL. Are the pricing run's prices capped too?
      if_false: >-
        The pricing run's prices are capped at VOLL, because the justification for NPRR1311 treats the cap as applying
        everywhere else.
      if_true: The pricing run's prices are not capped, because this section mentions no cap.

  services:
    regup:
      cite: 6.5.7.3
      title: Reg-Up
      says: >-
        Regulation Up can be awarded to any Resource that is following SCED. The award shares the Resource's ramp with
        its Base Point, and an ESR must be able to sustain it for half an hour.
      mark: unconfirmed
      direction: up
      eligible: follows_sced
      ramp_share: regulation_ramp_share
      duration: 0.5 hours
    regdn:
      cite: 6.5.7.3
      title: Reg-Down
      says: >-
        Regulation Down can be awarded to any Resource that is following SCED. The award shares the Resource's ramp
        with its Base Point, and an ESR must be able to absorb it for half an hour.
      mark: unconfirmed
      direction: down
      eligible: follows_sced
      ramp_share: regulation_ramp_share
      duration: 0.5 hours
    rrs:
      cite: 6.5.7.3
      title: RRS
      says: >-
        Responsive Reserve (RRS) from Primary Frequency Response can be awarded to a Resource that is following SCED,
        or to a synchronous condenser. An ESR must be able to sustain the award for half an hour.
      mark: unconfirmed
      direction: up
      eligible: may_hold_rrs
      duration: 0.5 hours
    rrs_ffr:
      cite: 6.5.7.3
      title: RRS-FFR
      says: >-
        Fast Frequency Response (FFR) counts toward the demand for RRS. An ESR must be able to sustain the award for
        15 minutes.
      mark: unconfirmed
      direction: up
      counts_toward: rrs
      eligible: may_hold_rrs
      duration: 0.25 hours
    rrs_ufr:
      cite: 6.5.7.3
      title: RRS-UFR
      says: Load on under-frequency relays (UFR) counts toward the demand for RRS.
      mark: unconfirmed
      direction: up
      counts_toward: rrs
      eligible: may_hold_rrs
      duration: 0.5 hours
    ecrs:
      cite: 6.5.7.3
      title: ECRS
      says: >-
        ERCOT Contingency Reserve Service (ECRS) can be awarded to a Resource that is following SCED, to an Off-Line
        quick-start Resource, or to a synchronous condenser. An ESR must be able to sustain the award for one hour.
      mark: unconfirmed
      direction: up
      eligible: follows_sced or status in ['OFFQS', 'ONSC']
      duration: 1 hour
    nonspin:
      cite: 6.5.7.3
      title: Non-Spin
      says: >-
        Non-Spinning Reserve (Non-Spin) can be awarded to a Resource that is following SCED, or to one that is
        Off-Line but available. An ESR must be able to sustain the award for the Non-Spin duration.
      mark: unconfirmed
      direction: up
      eligible: follows_sced or status in ['OFF', 'OFFNS', 'OFFQS']
      duration: nonspin_duration

  steps:
    follows_sced:
      cite: 6.5.7.3
      says: >-
        A Resource is following SCED, and so is eligible for any Ancillary Service, if it is On-Line and its status is
        not OFFQS, ONSC, ONTEST, ONHOLD, STARTUP or SHUTDOWN.
      mark: unconfirmed
      value: online and status not in ['OFFQS', 'ONSC', 'ONTEST', 'ONHOLD', 'STARTUP', 'SHUTDOWN']
    may_hold_rrs:
      cite: 6.5.7.3
      says: A Resource is eligible for RRS if it is following SCED or is operating as a synchronous condenser.
      mark: unconfirmed
      value: follows_sced or status == 'ONSC'
    no_demand_curves:
      cite: 6.5.7.3
      says: The result notes when a case has no Ancillary Service Demand Curves, so that SCED clears energy only.
      mark: unconfirmed
      note:
        when: reserves_held_back
        text: With no demand curves, services are not co-optimised, and HASL and LASL keep reserves held.
    undispatched_mw:
      cite: 6.5.7.3
      says: >-
        A Load Resource that is not a CLR has consumption that SCED does not dispatch. The Resource provides its
        Ancillary Services out of that consumption.
      mark: unconfirmed
      value: output - dispatched_output
    charge_efficiency:
      cite: 6.5.7.3
      says: >-
        An ESR's charging efficiency is the fraction of the energy drawn that it stores. An ESR with no value of its
        own gets the default.
      mark: unconfirmed
      value: default(soc.charge_efficiency, default_charge_efficiency)
    ruc_service_mw:
      cite: 6.5.7.3(5)(e)
      says: >-
        A RUC-committed Resource is treated as offering its whole HSL for Ancillary Services. The model treats this as
        one block of MW that all the services share.
      mark: unconfirmed
      value: hsl if ruc else missing
    ruc_service_price:
      cite: 6.5.7.3(5)(e)
      says: >-
        A RUC-committed Resource is treated as offering each Ancillary Service at its own highest offer price for that
        service. If that price is below the RUC floor for services, or there is no offer, the floor applies.
      mark: ercot
      value: max(default(service.highest_offer, ruc_service_floor), ruc_service_floor)
    demand_mw:
      cite: 6.5.7.3
      says: >-
        The total demand for an Ancillary Service is the full MW width of its demand curve, or zero if it has no
        curve.
      mark: ercot
      value: default(width(service.demand_curve), 0)
    award_limits:
      cite: 6.5.7.3
      says: SCED observes these limits on how much of an Ancillary Service may come from one kind of provider.
      mark: unconfirmed
      collect: limits
    ffr_limit:
      cite: 6.5.7.3
      says: Fast Frequency Response may provide no more than 450 MW of RRS.
      mark: unconfirmed
      limit_awards:
        awards: service.name == 'rrs_ffr'
        to: 450 MW
    ffr_and_ufr_limit:
      cite: 6.5.7.3
      says: >-
        Fast Frequency Response and Load on under-frequency relays may together meet no more than 60% of the demand
        for RRS.
      mark: unconfirmed
      limit_awards:
        awards: service.name in ['rrs_ffr', 'rrs_ufr']
        to: 0.6 * sum(demand_mw if service.name == 'rrs' else 0)
    load_ecrs_limit:
      cite: 6.5.7.3
      says: Load Resources that are not CLRs may meet no more than 50% of the demand for ECRS.
      mark: unconfirmed
      limit_awards:
        awards: service.name == 'ecrs' and kind == 'load'
        to: 0.5 * sum(demand_mw if service.name == 'ecrs' else 0)
    mcpc:
      cite: 6.5.7.3
      says: Each Ancillary Service's MCPC comes from the dispatch run's second step, and is capped at VOLL.
      mark: ercot
      value: min(dispatch_run.mcpc, voll)
    pricing_capability:
      cite: 6.5.7.3.1(2)(a)(ii)
      says: >-
        In the pricing run, a RUC, RMR or other relaxed Resource provides no Ancillary Services. A Combined Cycle
        Train that RUC moved up keeps as much of its capability as the configuration that its QSE committed could
        provide.
      cases:
        - {when: moved_up_by_ruc, then: "min(as_capability, qse_as_capability)"}
        - {when: relaxed, then: 0}
        - {otherwise: as_capability}
    penalty_offer:
      cite: 6.5.7.3.1(2)(a)(iii)
      says: >-
        The pricing run's first step offers the energy of a RUC, RMR or other relaxed Resource at the power balance
        penalty price, so that it is used only as a last resort. For a Combined Cycle Train that RUC moved up, this
        applies only to the added MW. A Load Resource keeps its bid.
      cases:
        - {when: moved_up_by_ruc, then: "splice(market_offer, qse_hsl, shortage_price)"}
        - {when: relaxed and not withdraws, then: shortage_price}
        - {otherwise: market_offer}
    pricing_price_cap:
      cite: 6.5.7.3.1(2)(o)
      says: The pricing run's prices are capped at VOLL, unless the text is read as leaving them uncapped.
      mark: unconfirmed
      value: unlimited if uncapped_pricing_run else voll
    pricing_mcpc:
      cite: 6.5.7.3.1(2)(p)
      says: Each Ancillary Service's MCPC in the pricing run is limited to the cap on that run's prices.
      value: min(pricing_run.mcpc, pricing_price_cap)
    load_shed_service_price:
      cite: 6.5.7.3.1(2)(p)
      says: During firm Load shed, each Ancillary Service's price is raised to the highest price on its demand curve.
      value: peak(service.demand_curve)
    service_adder:
      cite: 6.5.7.3.1(2)(p)
      says: >-
        While any reliability deployment is active, an Ancillary Service's adder is the amount by which the pricing
        run raises its MCPC. During firm Load shed, the adder is instead the service's Load shed price minus its MCPC.
        With no deployment, the adder is zero.
      cases:
        - {when: firm_load_shed.active, then: load_shed_service_price - mcpc}
        - {when: any_category_active, then: "max(pricing_mcpc - mcpc, 0)"}
        - {otherwise: 0}
    service_price:
      cite: 6.6.1
      says: An Ancillary Service settles at its MCPC plus its adder.
      mark: ercot
      value: mcpc + service_adder
    load_shed_practice_note:
      cite: NPRR1311
      says: >-
        Before NPRR1311 corrected the text, ERCOT's systems already raised Ancillary Service prices to VOLL during
        firm Load shed. The result notes when these rules give a different price.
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
      says: >-
        The Real-Time System-Wide Offer Cap (RTSWCAP) is the highest price at which energy may be offered in
        Real-Time.
      mark: ercot
      value: 2000
      unit: $/MWh
  steps:
    reserves_held_back:
      cite: 6.5.7.2
      says: >-
        Capacity that carries Ancillary Services is held back from SCED's energy dispatch only if the case has no
        demand curves. Otherwise SCED awards the services itself.
      mark: unconfirmed
      value: not any(given(service.demand_curve))
    shortage_price:
      cite: 6.5.7.3
      says: >-
        When generation falls short of GTBD, the shortfall is priced at the power balance penalty price. That price is
        VOLL plus the Real-Time System-Wide Offer Cap plus a fixed margin.
      mark: ercot
      value: voll + rtswcap + penalty_margin
    dispatch_step_one:
      cite: 6.5.7.3(14)(b)
      says: >-
        The first step of SCED dispatches energy and awards Ancillary Services together on unmitigated offers,
        observing only Competitive Constraints. Its LMPs are the Reference LMPs for mitigation.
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
      says: System Lambda comes from the second step of SCED in the dispatch run, and is capped at VOLL.
      mark: ercot
      value: min(dispatch_run.system_lambda, voll)
    capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: >-
        The dispatch run's LMPs are those that SCED calculates, unless its uncapped System Lambda is above VOLL. In
        that event, every LMP is reduced by the excess.
      mark: ercot
      value: dispatch_run.lmp - max(dispatch_run.system_lambda - voll, 0)
    pricing_capped_lmp:
      cite: 6.5.7.3(14)(d)
      says: >-
        The pricing run's LMPs are those that SCED calculates, unless its uncapped System Lambda is above the cap on
        that run's prices. In that event, every LMP is reduced by the excess.
      mark: unconfirmed
      value: pricing_run.lmp - max(pricing_run.system_lambda - pricing_price_cap, 0)
    reserve_adder:
      cite: 6.5.7.3
      says: The reserve adder (RTORPA) is zero, because Ancillary Service Demand Curves price reserves within SCED.
      mark: ercot
      value: 0 $/MWh
    reserves_note:
      cite: 6.5.7.3
      says: The result notes when a case gives reserves, because these rules have no reserve adder and do not use them.
      mark: ercot
      note:
        when: given(reserves.rtorpa) or given(reserves.rtolcap)
        text: These rules have no reserve adder, so the case's reserves are not used.
    widened_esrs:
      cite: 6.5.7.3.1(2)(d)
      says: >-
        The pricing run widens the dispatch limits of each On-Line ESR that it does not relax to 0 MW, unless the
        ESR's status is ONTEST or ONHOLD.
      joins: widened
      value: kind == 'esr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
    esr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: The pricing run widens an ESR's LDL or HDL only if its Base Point is not at that limit.
      joins: limit_tested
      value: kind == 'esr'
    pricing_step_one:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        The pricing run repeats the first step of SCED with the adjusted GTBD, the changed dispatch limits and the
        curves for deployed Load. Relaxed capacity is offered at the power balance penalty price, and provides no
        Ancillary Services. This step's LMPs are the pricing run's Reference LMPs.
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
      says: >-
        For the pricing run's second step, each offer is raised to at least the lesser of the Resource's Reference LMP
        in that run and its Mitigated Offer Floor. A relaxed Resource returns to its offer from before the penalty
        price, unless the text is read as keeping that price.
      value: max(penalty_offer if ruc_penalty_in_step_two else market_offer, min(pricing_step_one.lmp, offer_floor))
    pricing_lambda:
      cite: 6.5.7.3.1(2)(o)
      says: >-
        The pricing run's System Lambda is the price of one more MW of GTBD in that run, limited to the cap on that
        run's prices.
      value: min(pricing_run.system_lambda, pricing_price_cap)
    energy_adder:
      cite: 6.5.7.3.1(2)(o)
      says: >-
        While any reliability deployment is active, the energy adder is the amount by which the pricing run raises
        System Lambda. During firm Load shed, the adder is instead the amount that brings the energy price up to VOLL.
        With no deployment, the adder is zero.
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
observed:
  dispatch_run.system_lambda: &cut_to_penalty
    says: >-
      SCED pays no more than the power balance penalty price, so a change of VOLL leaves any lower System Lambda as
      it was, and cuts a higher one to that price. A System Lambda that had reached that price may rise with it.
    if_changed: voll
    at_least: min(as_in_force, shortage_price)
    at_most: >-
      min(as_in_force if voll <= in_force.voll or as_in_force < in_force.shortage_price else unlimited, shortage_price)
  pricing_run.system_lambda: *cut_to_penalty
  dispatch_run.mcpc:
    says: A change of VOLL leaves the MCPCs as they were, in a run that is short of energy under neither VOLL.
    if_changed: voll
    when: in_force.dispatch_run.system_lambda < min(shortage_price, in_force.shortage_price)
    value: as_in_force
  pricing_run.mcpc:
    says: The same holds for the pricing run.
    if_changed: voll
    when: in_force.pricing_run.system_lambda < min(shortage_price, in_force.shortage_price)
    value: as_in_force

examples: examples/rtc-b.yaml
