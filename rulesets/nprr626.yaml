# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr626
title: The adder, as it stood in mid-2020
status: in-force
effective: 2015-06-25
source: The baseline text in NPRR1081's TAC Report, 2021-06-23
unconfirmed: The adder began between 22 and 26 June 2015, and the day is our choice.
add:
  parameters:
    online_statuses:
      cite: 3.9.1
      says: The statuses of a resource that is on line, from before and after RTC+B; some may be lacking.
      mark: unconfirmed
      lists: status
      value: [ON, ONRUC, ONOPTOUT, ONOS, ONEMR, ONSC, ONTEST, ONHOLD, STARTUP, SHUTDOWN, OFFQS, ONL, ONREG,
              ONOSREG, ONDSR, ONDSRREG, ONRR, ONECRS, ONFFRRRS, ONFFRRRSL, FRRSUP, FRRSDN, ONRGL, ONCLR,
              ONRL, ONECL]
    offline_statuses:
      cite: 3.9.1
      says: The statuses of a resource that is off line; a blank one is off line too.
      mark: ercot
      lists: status
      value: [OFF, OUT, OUTL, OFFNS, EMR, EMRSWGR, DRRS]
    offline_services:
      cite: 6.5.7.6.2
      says: The services for which ERCOT can bring an off-line unit on line.
      mark: ercot
      lists: deployed_for
      value: [nonspin, drrs]
    rtswcap:
      cite: 4.4.11
      says: The Real-Time offer cap is VOLL.
      mark: ercot
      formula: voll
      unit: $/MWh
    sced_interval:
      cite: 6.5.7.2
      says: How far ahead SCED dispatches.
      mark: ercot
      value: 5
      unit: minutes
      least: 1
    shortage_steps:
      cite: 6.5.7.3
      says: What SCED pays for each MW that it is short, rising with the shortfall.
      mark: unconfirmed
      unit: $/MWh
      value: [[0, 250], [5, 250], [5, 300], [10, 300], [10, 400], [20, 400], [20, 500], [30, 500],
              [30, 1000], [40, 1000], [40, 2250], [50, 2250], [50, 4500], [100, 4500], [100, 6000],
              [150, 6000], [150, 7500], [200, 7500]]
    surplus_price:
      cite: 6.5.7.3
      says: The price when generation cannot come down to meet the Load.
      mark: ercot
      value: -250
      unit: $/MWh
    mitigation_factor:
      cite: 6.5.7.3
      says: The share of its cap by which a mitigated offer may pass its reference LMP, taken at the most allowed.
      mark: ercot
      value: 0.01
      least: 0
    settlement_price_floor:
      cite: 6.6.1.1
      says: No Settlement Point Price, adders included, is below this.
      mark: ercot
      value: -251
      unit: $/MWh

    generic_heat_rate_cutoff:
      cite: 4.4.9.4.1(1)
      says: The last commercial operations date that takes the lower generic heat rate.
      value: 2004-01-01
      unit: date
    solid_fuel_price:
      cite: 4.4.9.4.1(1)
      says: The index price of solid fuel.
      value: 1.50
      unit: $/MMBtu
    default_fuel_adder:
      cite: 4.4.9.4.1(1)
      says: The fuel adder of a resource that states none.
      mark: ercot
      value: 0.50
      unit: $/MMBtu
    capacity_factor_multiplier_applies:
      cite: 4.4.9.4.1(1)
      says: Whether a unit's own cost is multiplied, as in the edition of December 2020 but not that of February 2025.
      mark: unconfirmed
      values:
        - {value: true}
        - {from: 2024-08-22, value: false}  # when NPRR1058 took effect, though nothing read ties the two
    wafp_threshold:
      cite: 4.4.9.4.1(1)(e)(i)
      says: How far a fuel price must pass the index and the fuel adder to be exceptional.
      value: 1
      unit: $/MMBtu
    wafp_least_purchased_pct:
      cite: 4.4.9.4.1(1)(e)(iv)
      says: The least share of the hour's fuel that the purchases must cover, in percent.
      value: 10

    dc_tie_cap_mw:
      cite: 6.5.7.3.1(1)(e)
      says: The most that one DC Tie category moves GTBD in an interval.
      value: 1250
      unit: MW
      least: 0
    widening_time:
      cite: 6.5.7.3.1(2)(c)
      says: How long the pricing run lets a resource ramp.
      value: 60
      unit: minutes
      least: 1
    least_share_of_lsl:
      cite: 6.5.7.3.1(2)(c)
      says: A generator running under this share of its LSL is not widened.
      value: 0.95
    limit_tolerance:
      cite: 6.5.7.3.1(2)
      says: How near a Base Point must be to a limit to sit on it; the text gives no figure.
      mark: unconfirmed
      value: 0.01
      unit: MW
      least: 0
    deployed_load_first_price:
      cite: 6.5.7.3.1(2)(e)
      says: The price of the first MW of deployed Load.
      value: 300
      unit: $/MWh
    deployed_load_last_price:
      cite: 6.5.7.3.1(2)(e)
      says: The price of the last MW of deployed Load.
      value: 700
      unit: $/MWh
    rhours:
      cite: 6.5.7.3.1(2)(f)
      says: How long recalled ERS takes to come back.
      value: 4.5
      unit: hours
      least: 0

  readings:
    clr_ramps_as_generator:
      cite: 6.5.7.3.1(2)(d)
      says: Which ramp rate widens which limit of a CLR, on which versions of the text differ.
      if_false: Its up ramp lowers its LDL and its down ramp raises its HDL, since it consumes.
      if_true: Its down ramp lowers its LDL and its up ramp raises its HDL, as the older grey boxes have it.
    negative_adders:
      cite: 6.5.7.3.1(2)(o)
      says: Whether the room left under VOLL can be negative.
      if_false: It stops at 0, since no adder that ERCOT published during Winter Storm Uri is negative.
      if_true: It has no floor, as written, so a lambda $1 above VOLL gives an adder of -$1.
    widening_never_narrows:
      cite: 6.5.7.3.1(2)(c)
      says: Whether a widened limit may be tighter than the dispatch run's, as where HDL is above HSL.
      if_false: It may, as written.
      if_true: It keeps the dispatch run's, as the opensced project does to match ERCOT's adders (unconfirmed).

  definitions:
    constraint_management_plan:
      cite: "2.1"
      title: Constraint Management Plan
      abbreviation: CMP
      says: Any prepared set of actions that backs up SCED against a transmission violation; the plans below are its kinds.
      permits: {load_shed_before_contingency: false}
    automatic_mitigation_plan:
      cite: "2.1"
      title: Automatic Mitigation Plan
      abbreviation: AMP
      says: Series reactors that switch by themselves after a contingency, with no Load shed.
      permits: {load_shed_before_contingency: false}
    mitigation_plan:
      cite: "2.1"
      title: Mitigation Plan
      says: Manual actions taken after a contingency, which may shed Load.
      permits: {load_shed_before_contingency: false}
    pre_contingency_action_plan:
      cite: "2.1"
      title: Pre-Contingency Action Plan
      abbreviation: PCAP
      says: Manual switching ahead of a contingency, with no Load shed.
      permits: {load_shed_before_contingency: false}
    remedial_action_plan:
      cite: "2.1"
      title: Remedial Action Plan
      abbreviation: RAP
      says: Manual actions that clear an overload within 15 minutes of a contingency, with no Load shed.
      permits: {load_shed_before_contingency: false}
    temporary_outage_action_plan:
      cite: "2.1"
      title: Temporary Outage Action Plan
      abbreviation: TOAP
      says: Manual actions for the length of an Outage, which may shed Load only after a contingency.
      permits: {load_shed_before_contingency: false}

  categories:
    ruc:
      cite: 6.5.7.3.1(1)(a)
      says: Units that RUC committed, unless their QSE opted out of RUC Settlement.
      resources: status == 'ONRUC' and not ruc_opt_out
      joins: relaxed
    rmr:
      cite: 6.5.7.3.1(1)(b)
      says: On-line RMR units, and other capacity that ERCOT contracted to head off an emergency.
      resources: online and (is_rmr or given(contract))
      joins: relaxed
    load_resource:
      cite: 6.5.7.3.1(1)(c)
      says: Deployed Load Resources that are not controllable, with telemetry taking over after recall.
      when: load_resource_counts
      ramp: load_resource_ramp
      after_recall: default(deployment.unrestored_mw, 0)
    ers:
      cite: 6.5.7.3.1(1)(d)
      says: Emergency Response Service, which counts at once and fades in a straight line after recall.
      restoration: rhours
    dc_tie_import:
      cite: 6.5.7.3.1(1)(e)
      says: DC Tie imports count during an EEA.
      when: eea_level >= 1 or not given(deployment.reason) and import_outlasts_eea
    dc_tie_export:
      cite: 6.5.7.3.1(1)(f)
      says: DC Tie exports that help another grid through its emergency.
    blt_import:
      cite: 6.5.7.3.1(1)(g)
      says: Block Load Transfers that supply ERCOT count during an EEA.
      when: eea_level >= 1 or not given(deployment.reason) and import_outlasts_eea
    blt_export:
      cite: 6.5.7.3.1(1)(h)
      says: Block Load Transfers that help another grid through its emergency.

  steps:
    # A resource going into SCED
    online:
      cite: 3.9.1
      says: A resource is on line if its status says so.
      mark: ercot
      value: status in online_statuses
    unknown_status_refused:
      cite: 3.9.1
      says: A status that these rules do not list is taken for a slip.
      mark: unconfirmed
      refuse:
        when: not known(status) and not hold_unknown_statuses
        field: status
        text: These rules do not know its status.
    unknown_status_held:
      cite: 3.9.1
      says: In ERCOT's own files, a status that these rules do not list is taken as real.
      mark: unconfirmed
      note:
        when: not known(status)
        field: status
        text: A resource of unknown status is held at its Base Point in both runs.
    unknown_offline_service_refused:
      cite: 6.5.7.6.2
      says: A unit can be brought on line only for a service that these rules list.
      mark: unconfirmed
      refuse:
        when: not known(deployed_for)
        field: deployed_for
        text: These rules do not know the service that it was deployed for.
    withdraws:
      cite: 6.5.7.2
      says: A load's MW are consumption.
      mark: ercot
      value: kind in ['clr', 'load']
    dispatched_output:
      cite: 6.5.7.3
      says: SCED moves every resource from its output, except a load that it cannot control.
      mark: ercot
      value: 0 if kind == 'load' else output
    reserves_held_back:
      cite: 6.5.7.2
      says: Capacity that carries reserves is kept from SCED.
      mark: ercot
      value: true
    high_limit:
      cite: 6.5.7.2
      says: The most that SCED can take is HASL where reserves are held back, and otherwise HSL.
      mark: ercot
      value: default(hasl, hsl) if reserves_held_back else hsl
    low_limit:
      cite: 6.5.7.2
      says: The least that SCED can take is LASL where reserves are held back, and otherwise LSL.
      mark: ercot
      value: default(lasl, lsl) if reserves_held_back else lsl
    rate_toward_hdl:
      cite: 6.5.7.2
      says: MW rise at the up ramp (a CLR's at its down ramp), or else at the pace that the given HDL implies.
      mark: ercot
      value: default(ramp_down if withdraws else ramp_up, max((hdl - output) / sced_interval, 0))
    rate_toward_ldl:
      cite: 6.5.7.2
      says: MW fall at the down ramp (a CLR's at its up ramp), or else at the pace that the given LDL implies.
      mark: ercot
      value: default(ramp_up if withdraws else ramp_down, max((output - ldl) / sced_interval, 0))
    held_mw:
      cite: 6.5.7.3
      says: Whatever its limits, a resource on test stays at its output and one off line at 0.
      mark: ercot
      cases:
        - {when: kind == 'load', then: 0}
        - {when: not known(status), then: "default(base_point, output)"}
        - {when: not online, then: 0}
        - {when: status == 'ONTEST', then: output}
        - {otherwise: missing}
    status_mw:
      cite: 6.5.7.2
      says: A unit that is starting or stopping follows its ramp, and one on hold stays where it is.
      mark: ercot
      cases:
        - when: status == 'STARTUP' and given(rate_toward_hdl)
          then: output + sced_interval * rate_toward_hdl
        - when: status == 'SHUTDOWN' and given(rate_toward_ldl)
          then: max(output - sced_interval * rate_toward_ldl, 0)
        - when: status in ['ONHOLD', 'ONSC', 'STARTUP', 'SHUTDOWN']
          then: 0 if kind == 'esr' else output
        - otherwise: missing
    dispatch_hdl:
      cite: 6.5.7.2
      says: HDL is as published, or else as far up as the resource can ramp in one interval.
      mark: ercot
      value: >-
        default(held_mw, hdl, status_mw,
        min(output + sced_interval * default(rate_toward_hdl, unlimited), high_limit))
    dispatch_ldl:
      cite: 6.5.7.2
      says: LDL is as published, or else as far down as the resource can ramp in one interval, and never above HDL.
      mark: ercot
      value: >-
        min(dispatch_hdl, default(held_mw, ldl, status_mw,
        max(output - sced_interval * default(rate_toward_ldl, unlimited), low_limit)))
    market_offer:
      cite: 6.5.7.3
      says: A RUC unit's offer is raised to the RUC floor; a train that RUC moved up, only for the MW that it gained.
      mark: ercot
      cases:
        - when: moved_up_by_ruc
          then: splice(offer, qse_hsl, max(offer, unit_ruc_floor))
        - when: ruc
          then: max(offer, unit_ruc_floor)
        - otherwise: offer

    # The Mitigated Offer Cap
    capped_offer:
      cite: 4.4.9.4.1(1)
      says: A generator or ESR that failed the competitiveness test has its offer capped; a load's bid never is.
      value: mitigated and not withdraws
    capped_by_costs:
      cite: 4.4.9.4.1(1)
      says: Costs set the cap of a generator that has neither a contract nor a given cap.
      value: capped_offer and kind == 'generator' and not given(contract) and not given(moc)
    costs_needed:
      cite: 4.4.9.4.1(1)
      says: A cap cannot be worked out from nothing.
      refuse:
        when: capped_by_costs and not given(costs.commercial_operations_date)
        field: mitigated
        text: It is mitigated, but nothing gives its Mitigated Offer Cap.
        hint: Give it `contract`, `moc` or `costs`.
    fuel_prices_needed:
      cite: 4.4.9.4.1(1)
      says: A cap from costs needs the price of each fuel that is burned.
      refuse:
        when: capped_by_costs and (not given(fuel.fip) or given(costs.heat_rate) and not given(oil_cost))
        field: mitigated
        text: Its Mitigated Offer Cap comes from its costs, but the case lacks a fuel price.
        hint: "Add `fuel: {fip: PRICE}` to the case, with `fop` too if it burns oil."
    later_cap_formula:
      cite: 4.4.9.4.1(1)
      says: The text of the offer cap is at hand only as it stands under RTC+B.
      mark: unconfirmed
      note:
        when: any(capped_offer and (kind == 'esr' or given(contract) or not given(moc)))
        text: >-
          Apart from any multiplier, the Mitigated Offer Cap follows today's formula; its text under these earlier
          rules is not at hand.
    generic_heat_rate:
      cite: 4.4.9.4.1(1)
      says: The generic incremental heat rate depends on the unit's age.
      cases:
        - when: given(costs.commercial_operations_date) and costs.commercial_operations_date <= generic_heat_rate_cutoff
          then: 10.5 MMBtu/MWh
        - {otherwise: 14.5 MMBtu/MWh}
    fuel_adder:
      cite: 4.4.9.4.1(1)
      says: What the unit pays for fuel above the index.
      value: default(costs.fuel_adder, default_fuel_adder)
    wafp_is_exceptional:
      cite: 4.4.9.4.1(1)(e)(i)
      says: A submitted fuel price must pass the index by the threshold and the fuel adder.
      value: given(costs.wafp) and costs.wafp > fuel.fip + wafp_threshold + fuel_adder
    wafp_basis_qualifies:
      cite: 4.4.9.4.1(1)(e)(iii)
      says: A contract price may be part of it only where the QSE submitted the offer.
      value: costs.wafp_basis == 'purchases' or not offer_is_proxy
    wafp_purchases_suffice:
      cite: 4.4.9.4.1(1)(e)(iv)
      says: Purchases that are part of it must cover enough of the hour's fuel.
      value: costs.wafp_basis == 'contract' or default(costs.wafp_purchased_pct, 100) >= wafp_least_purchased_pct
    wafp_counts:
      cite: 4.4.9.4.1(1)(e)
      says: A submitted fuel price counts only if it meets every condition.
      value: wafp_is_exceptional and wafp_basis_qualifies and wafp_purchases_suffice
    wafp_left_out:
      cite: 4.4.9.4.1(1)(e)
      says: The result says where a submitted fuel price did not count.
      note:
        when: capped_by_costs and given(costs.wafp) and not wafp_counts
        text: A WAFP that does not qualify as Exceptional Fuel Cost is left out of the offer cap.
    gas_cost:
      cite: 4.4.9.4.1(1)
      says: Gas, which is all the rest of the fuel unless stated, costs the index and the adder, or a WAFP that counts.
      value: >-
        (costs.wafp if wafp_counts else fuel.fip + fuel_adder)
        * default(costs.gas_pct, 100 - default(costs.oil_pct, 0) - default(costs.solid_pct, 0)) / 100
    oil_cost:
      cite: 4.4.9.4.1(1)
      says: Oil costs its index.
      value: fuel.fop * costs.oil_pct / 100 if default(costs.oil_pct, 0) > 0 else 0
    solid_fuel_cost:
      cite: 4.4.9.4.1(1)
      says: Solid fuel is paid for only where ERCOT made the offer.
      value: (solid_fuel_price + fuel_adder) * default(costs.solid_pct, 0) / 100 if offer_is_proxy else 0
    quick_start_om:
      cite: 4.4.9.4.1(1)(c)
      says: A quick-start unit spreads the cost of a start over a run of two hours or more.
      mark: ercot
      value: >-
        (costs.quick_start.start_om + 0.9 * costs.quick_start.start_fuel * (fuel.fip + fuel_adder))
        / (0.75 * hsl * max(default(costs.quick_start.run_hours, 0), 2 hours))
    verifiable_cost:
      cite: 4.4.9.4.1(1)
      says: A unit's own cost is its heat rate at its fuel price plus O&M, with a quick-start unit's extras in both.
      value: >-
        (costs.heat_rate + default(costs.quick_start.heat_rate_gap, 0)) * (gas_cost + oil_cost + solid_fuel_cost)
        + default(costs.om, 0) + default(quick_start_om, 0)
    generic_cost:
      cite: 4.4.9.4.1(1)
      says: The generic cost is the generic heat rate at the index price, or at a WAFP that counts.
      value: generic_heat_rate * (costs.wafp if wafp_counts else fuel.fip)
    hydro_cost:
      cite: 4.4.9.4.1(1)(d)
      says: Hydro burns no fuel, and its O&M is the offer cap.
      mark: ercot
      value: rtswcap
    capacity_factor_multiplier:
      cite: 4.4.9.4.1(1)
      says: The less a unit ran in the last year, the more its own cost is multiplied; by the least, if that is not given.
      mark: ercot
      cases:
        - {when: not capacity_factor_multiplier_applies, then: 1}
        - {when: not given(costs.capacity_factor_pct) or costs.capacity_factor_pct >= 50, then: 1.10}
        - {when: costs.capacity_factor_pct >= 30, then: 1.15}
        - {when: costs.capacity_factor_pct >= 20, then: 1.20}
        - {when: costs.capacity_factor_pct >= 10, then: 1.25}
        - {when: costs.capacity_factor_pct >= 5, then: 1.30}
        - {when: costs.capacity_factor_pct >= 1, then: 1.40}
        - {otherwise: 1.50}
    capacity_factor_lacking:
      cite: 4.4.9.4.1(1)
      says: The result says where the multiplier was assumed.
      mark: unconfirmed
      note:
        when: >-
          capacity_factor_multiplier_applies and capped_by_costs and given(costs.heat_rate) and technology != 'hydro'
          and not given(costs.capacity_factor_pct)
        text: With no `costs.capacity_factor_pct`, the offer cap takes the least capacity factor multiplier, 1.10.
    cost_cap:
      cite: 4.4.9.4.1(1)
      says: The cap is the greater of the generic cost and the unit's own, with its multiplier.
      cases:
        - {when: technology == 'hydro', then: "max(generic_cost, hydro_cost)"}
        - {when: given(costs.heat_rate), then: "max(generic_cost, verifiable_cost * capacity_factor_multiplier)"}
        - {otherwise: generic_cost}
    contract_cap:
      cite: 4.4.9.4.1(1)(a)
      says: A contracted resource's cap is above VOLL, taken here as $1 above.
      value: voll + 1 $/MWh
    esr_cap:
      cite: 4.4.9.4.1(1)(b)
      says: An ESR's cap is the Real-Time offer cap, contracted or not.
      value: rtswcap
    esr_moc_left_out:
      cite: 4.4.9.4.1(1)(b)
      says: The result says where an ESR's own cap was set aside.
      note:
        when: capped_offer and kind == 'esr' and given(moc)
        text: An ESR's Mitigated Offer Cap is RTSWCAP, so its `moc` is not used.
    offer_cap:
      cite: 4.4.9.4.1(1)
      says: The Mitigated Offer Cap is an ESR's, a contract's, the one given, or the one from costs, in that order.
      cases:
        - {when: not capped_offer, then: missing}
        - {when: kind == 'esr', then: esr_cap}
        - {when: given(contract), then: contract_cap}
        - {when: given(moc), then: moc}
        - {otherwise: cost_cap}

    # The dispatch run
    shortage_price:
      cite: 6.5.7.3
      says: Past its last step a shortage costs $1 more than VOLL, and no step costs more than that.
      mark: unconfirmed
      value: min(splice(shortage_steps, width(shortage_steps), voll + 1 $/MWh), voll + 1 $/MWh)
    dispatch_step_one:
      cite: 6.5.7.3
      says: Step one dispatches the offers against Competitive Constraints alone, and gives the reference LMPs.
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
    offer_floor:
      cite: 4.4.9.4.2
      says: The Mitigated Offer Floor depends on the technology; a load's bid has none.
      mark: ercot
      cases:
        - when: withdraws
          then: -unlimited
        - when: kind == 'esr' or technology in ['nuclear', 'hydro']
          then: -250 $/MWh
        - when: technology == 'wind'
          then: -100 $/MWh
        - when: technology in ['coal', 'combined_cycle', 'gas_steam', 'combustion_turbine']
          then: -20 $/MWh
        - otherwise: -50 $/MWh
    mitigation_margin:
      cite: 6.5.7.3
      says: A mitigated offer may pass its reference LMP by a small share of its cap at LSL.
      mark: ercot
      value: mitigation_factor * price_at(offer_cap, lsl)
    dispatch_floored_offer:
      cite: 6.5.7.3
      says: Each offer is raised to the lesser of its reference LMP and its floor.
      mark: ercot
      value: max(market_offer, min(dispatch_step_one.lmp, offer_floor))
    dispatch_offer_ceiling:
      cite: 6.5.7.3
      says: A mitigated offer may reach its cap, or its reference LMP and the margin if that is more.
      mark: ercot
      value: max(dispatch_step_one.lmp + mitigation_margin, offer_cap)
    dispatch_mitigated_offer:
      cite: 6.5.7.3
      says: A mitigated offer is cut to its ceiling, but never below the top of an ESR's charging side.
      mark: ercot
      cases:
        - when: not capped_offer
          then: dispatch_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(dispatch_floored_offer, max(dispatch_offer_ceiling, price_below(dispatch_floored_offer, 0)))
        - otherwise: min(dispatch_floored_offer, dispatch_offer_ceiling)
    dispatch_run:
      cite: 6.5.7.3
      says: Step two dispatches the mitigated offers against every constraint.
      mark: ercot
      solve:
        like: dispatch_step_one
        offer: dispatch_mitigated_offer
        constraints: true
    system_lambda:
      cite: 6.5.7.3
      says: The System Lambda is that of step two.
      mark: ercot
      value: dispatch_run.system_lambda

    # The reserve adder
    reserve_value:
      cite: 6.5.7.3
      says: Reserves are worth at most what lambda leaves of VOLL.
      mark: ercot
      value: max(voll - system_lambda, 0)
    online_shortfall_chance:
      cite: 6.5.7.3
      says: The chance that on-line reserves fall to the minimum in the first half hour.
      mark: ercot
      cases:
        - when: reserves.rtolcap <= minimum_contingency_level
          then: 1
        - otherwise: >-
            1 - normal_cdf((reserves.rtolcap - minimum_contingency_level - reserves.mu / 2)
            / (0.707 * reserves.sigma))
    total_shortfall_chance:
      cite: 6.5.7.3
      says: The chance that on-line and off-line reserves together fall to the minimum within the hour.
      mark: ercot
      cases:
        - when: reserves.rtolcap + reserves.rtoffcap <= minimum_contingency_level
          then: 1
        - otherwise: >-
            1 - normal_cdf((reserves.rtolcap + reserves.rtoffcap - minimum_contingency_level - reserves.mu)
            / reserves.sigma)
    reserve_adder_floor:
      cite: 6.5.7.3
      says: Low on-line reserves put a floor under the reserve adder.
      mark: ercot
      cases:
        - {when: not ordc_floors_apply, then: 0}
        - {when: reserves.rtolcap <= 6500 MW, then: 20 $/MWh}
        - {when: reserves.rtolcap <= 7000 MW, then: 10 $/MWh}
        - {otherwise: 0}
    ordc_price:
      cite: 6.5.7.3
      says: The ORDC prices each half hour's chance of a shortfall at half the value of reserves.
      mark: ercot
      value: max(reserve_value / 2 * (online_shortfall_chance + total_shortfall_chance), reserve_adder_floor)
    reserve_adder:
      cite: 6.5.7.3
      says: The reserve adder is as given or from the ORDC, and never more than reserves are worth.
      mark: ercot
      cases:
        - {when: given(reserves.rtorpa), then: "min(reserves.rtorpa, reserve_value)"}
        - {when: given(reserves.rtolcap), then: "min(ordc_price, reserve_value)"}
        - {otherwise: 0}
    reserves_note:
      cite: 6.5.7.3
      says: The result says where the reserve adder was assumed.
      mark: ercot
      note:
        when: not given(reserves.rtorpa) and not given(reserves.rtolcap)
        text: The case gives no reserves, so the reserve adder is taken as 0.

    # The pricing run: limits
    relaxed:
      cite: 6.5.7.3.1(2)(a)
      says: These resources are on line only because ERCOT said so, and the pricing run may turn them down to 0.
      collect: any
    moved_up_by_ruc:
      cite: 6.5.7.3.1(2)(b)
      says: A combined-cycle train that RUC moved to a larger configuration is relaxed only to the one that its QSE chose.
      value: ruc and given(qse_hsl)
    widened:
      cite: 6.5.7.3.1(2)
      says: These resources get the limits that a longer ramp would give them.
      collect: any
    widened_generators:
      cite: 6.5.7.3.1(2)(c)
      says: Other on-line generators are widened, unless under RUC, on test, starting, stopping or well under LSL.
      joins: widened
      value: >-
        kind == 'generator' and online and not relaxed
        and status not in ['ONRUC', 'ONTEST', 'STARTUP', 'SHUTDOWN'] and output >= least_share_of_lsl * lsl
    widened_esrs:
      cite: 6.5.7.3.1(2)(c)
      says: On-line ESRs are widened unless on test or on hold, assumed from RTC+B since this text has no ESRs.
      mark: unconfirmed
      joins: widened
      value: kind == 'esr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
    widened_clrs:
      cite: 6.5.7.3.1(2)(d)
      says: Every on-line CLR is widened.
      joins: widened
      value: kind == 'clr' and online and not relaxed
    limit_tested:
      cite: 6.5.7.3.1(2)
      says: These resources keep any limit on which their Base Point sits.
      collect: any
    generator_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: A generator's limits widen wherever its Base Point is.
      joins: limit_tested
      value: false
    esr_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: An ESR's limits widen wherever its Base Point is.
      mark: unconfirmed
      joins: limit_tested
      value: false
    clr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: A CLR's limits widen wherever its Base Point is.
      joins: limit_tested
      value: false
    sits_on_ldl:
      cite: 6.5.7.3.1(2)
      says: The published Base Point, or else that of every least-cost dispatch, is at LDL.
      mark: unconfirmed
      cases:
        - when: given(base_point)
          then: abs(base_point - dispatch_ldl) <= limit_tolerance
        - otherwise: always_at(dispatch_run, dispatch_ldl, limit_tolerance)
    sits_on_hdl:
      cite: 6.5.7.3.1(2)
      says: The published Base Point, or else that of every least-cost dispatch, is at HDL.
      mark: unconfirmed
      cases:
        - when: given(base_point)
          then: abs(base_point - dispatch_hdl) <= limit_tolerance
        - otherwise: always_at(dispatch_run, dispatch_hdl, limit_tolerance)
    clr_rates_swap:
      cite: 6.5.7.3.1(2)(d)
      says: On the other reading, a CLR widens by the opposite ramp rates to those of its dispatch.
      value: clr_ramps_as_generator and kind == 'clr'
    widened_ldl:
      cite: 6.5.7.3.1(2)(c)(i)
      says: A widened LDL is as far down as the resource can ramp in the widening time.
      value: >-
        min(max(output - widening_time * default(rate_toward_hdl if clr_rates_swap else rate_toward_ldl, unlimited),
        low_limit), dispatch_ldl if widening_never_narrows else unlimited)
    widened_hdl:
      cite: 6.5.7.3.1(2)(c)(ii)
      says: A widened HDL is as far up as the resource can ramp in the widening time.
      value: >-
        max(min(output + widening_time * default(rate_toward_ldl if clr_rates_swap else rate_toward_hdl, unlimited),
        high_limit), dispatch_hdl if widening_never_narrows else -unlimited)
    pricing_hdl:
      cite: 6.5.7.3.1(2)
      says: The pricing run's HDL is the widened one, unless the resource keeps its own.
      value: widened_hdl if widened and not (limit_tested and sits_on_hdl) else dispatch_hdl
    pricing_ldl:
      cite: 6.5.7.3.1(2)
      says: The pricing run's LDL is relaxed, widened or kept, and never above its HDL.
      cases:
        - when: moved_up_by_ruc
          then: min(dispatch_ldl, qse_hsl)
        - when: relaxed
          then: min(0, pricing_hdl)
        - when: widened and not (limit_tested and sits_on_ldl)
          then: min(widened_ldl, pricing_hdl)
        - otherwise: min(dispatch_ldl, pricing_hdl)

    # The pricing run: GTBD
    gtbd_adjustment:
      cite: 6.5.7.3.1(2)
      says: The MW that the pricing run serves beyond the dispatch run's.
      collect: sum
      unit: MW
    deployed_load_offers:
      cite: 6.5.7.3.1(2)
      says: Curves on which the pricing run may choose deployed Load; they are at no bus and never mitigated.
      collect: offers
    load_resource_counts:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource counts whatever its service.
      value: true
    load_resource_ramp:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource comes in over ten minutes.
      value: 10 minutes
    add_load_resources:
      cite: 6.5.7.3.1(2)(e)
      says: The pricing run serves the deployed Load Resources too.
      add_to_gtbd: sum(load_resource.mw)
    load_resource_curve:
      cite: 6.5.7.3.1(2)(e)
      says: The same MW are offered back on one rising curve, which is the usual reading of the text's bid curve.
      mark: unconfirmed
      offer_curve:
        mw: sum(load_resource.mw)
        first_price: deployed_load_first_price
        last_price: deployed_load_last_price
    add_ers:
      cite: 6.5.7.3.1(2)(f)
      says: The pricing run serves the Load that ERS still holds off.
      add_to_gtbd: sum(ers.mw)
    add_dc_tie_imports:
      cite: 6.5.7.3.1(2)(g)
      says: The pricing run does without the DC Tie imports, up to the cap.
      add_to_gtbd: min(sum(dc_tie_import.mw), dc_tie_cap_mw)
    subtract_dc_tie_exports:
      cite: 6.5.7.3.1(2)(h)
      says: The pricing run does not serve the DC Tie exports.
      subtract_from_gtbd: sum(dc_tie_export.mw)
    add_blt_imports:
      cite: 6.5.7.3.1(2)(i)
      says: The pricing run does without the Block Load Transfers into ERCOT.
      add_to_gtbd: sum(blt_import.mw)
    subtract_blt_exports:
      cite: 6.5.7.3.1(2)(j)
      says: The pricing run does not serve the Block Load Transfers out of ERCOT.
      subtract_from_gtbd: sum(blt_export.mw)

    # The pricing run: SCED
    pricing_step_one:
      cite: 6.5.7.3.1(2)(k)
      says: Step one is solved again with the changed limits and GTBD.
      solve:
        like: dispatch_step_one
        gtbd: gtbd_mw + gtbd_adjustment
        ldl: pricing_ldl
        hdl: pricing_hdl
        extra_offers: deployed_load_offers
        placed_load: deployment.placed_mw
    pricing_floored_offer:
      cite: 6.5.7.3.1(2)(l)
      says: Each submitted offer is raised to the lesser of its new reference LMP and its floor.
      value: max(market_offer, min(pricing_step_one.lmp, offer_floor))
    pricing_offer_ceiling:
      cite: 6.5.7.3.1(2)(l)
      says: A mitigated offer may reach its cap, or its new reference LMP and the margin if that is more.
      value: max(pricing_step_one.lmp + mitigation_margin, offer_cap)
    pricing_mitigated_offer:
      cite: 6.5.7.3.1(2)(l)
      says: A mitigated offer is cut to its ceiling, but never below the top of an ESR's charging side.
      cases:
        - when: not capped_offer
          then: pricing_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(pricing_floored_offer, max(pricing_offer_ceiling, price_below(pricing_floored_offer, 0)))
        - otherwise: min(pricing_floored_offer, pricing_offer_ceiling)
    pricing_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: Step two is solved again with the same changes, the mitigated offers and every constraint.
      solve:
        like: pricing_step_one
        offer: pricing_mitigated_offer
        constraints: true

    # The adder
    pricing_run:
      cite: 6.5.7.3.1(2)(n)
      says: The adder is read from the pricing run's second step.
      value: pricing_step_two
    pricing_lambda:
      cite: 6.5.7.3.1(2)(n)
      says: The pricing run's System Lambda.
      value: pricing_run.system_lambda
    lambda_rise:
      cite: 6.5.7.3.1(2)(n)
      says: How much higher the pricing run's lambda is, if it is higher.
      value: max(pricing_lambda - system_lambda, 0)
    room_under_voll:
      cite: 6.5.7.3.1(2)(o)
      says: What lambda and the reserve adder leave of VOLL.
      value: max(voll - system_lambda - reserve_adder, -unlimited if negative_adders else 0)
    energy_adder:
      cite: 6.5.7.3.1(2)(p)
      says: With a category active, the adder is the rise in lambda, as far as VOLL leaves room.
      value: min(lambda_rise, room_under_voll) if any_category_active else 0
    energy_price:
      cite: 6.6.1.1
      says: Congestion aside, energy settles at lambda and both adders.
      mark: ercot
      value: system_lambda + reserve_adder + energy_adder

    # What a case gives in place of a step, so that a change to the step cannot be measured
    given_limits_note:
      cite: 6.5.7.2
      says: Where the case gives dispatch limits, a change to how they are worked out cannot be measured.
      mark: ercot
      note:
        when: any(given(hdl) or given(ldl))
        if_changed: [status_mw, high_limit, low_limit]
        text: The dispatch run takes HDL and LDL as the case gives them.
    given_ruc_offer_note:
      cite: 6.5.7.3
      says: Where a RUC unit's curve is ERCOT's, a change to its floor cannot be measured in full.
      mark: ercot
      note:
        when: status == 'ONRUC' and given(base_point)
        if_changed: [ruc_offer_floor, unit_ruc_floor]
        field: offer
        text: ERCOT's curves already have the RUC floor in force, so only a higher one can take effect.
    given_offer_cap_note:
      cite: 4.4.9.4.1(1)
      says: Where the case gives an offer cap, a change to how it is worked out cannot be measured.
      note:
        when: mitigated and given(moc)
        if_changed: [cost_cap]
        text: A Mitigated Offer Cap that the case gives is not worked out again from costs.
    given_reserve_adder_note:
      cite: 6.5.7.3
      says: Where the case gives the reserve adder, a change to the ORDC cannot be measured.
      mark: ercot
      note:
        when: given(reserves.rtorpa)
        if_changed: [ordc_price]
        text: The reserve adder is as the case gives it, and is not worked out again from the ORDC.
examples: examples/nprr626.yaml
