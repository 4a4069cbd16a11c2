# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr626
title: The adder, as it stood in mid-2020
status: in-force
effective: 2015-06-25
source: The baseline text in NPRR1081's TAC Report, 2021-06-23
unconfirmed: The adder took effect between 22 and 26 June 2015. The model assumes 25 June.
add:
  parameters:
    online_statuses:
      cite: 3.9.1
      says: >-
        A Resource is On-Line if it has one of these Resource Statuses. The list covers the time before and after
        RTC+B, and may be incomplete.
      mark: unconfirmed
      lists: status
      value: [ON, ONRUC, ONOPTOUT, ONOS, ONEMR, ONSC, ONTEST, ONHOLD, STARTUP, SHUTDOWN, OFFQS, ONL, ONREG,
              ONOSREG, ONDSR, ONDSRREG, ONRR, ONECRS, ONFFRRRS, ONFFRRRSL, FRRSUP, FRRSDN, ONRGL, ONCLR,
              ONRL, ONECL]
    offline_statuses:
      cite: 3.9.1
      says: A Resource is Off-Line if it has one of these Resource Statuses, or if its status is blank.
      mark: ercot
      lists: status
      value: [OFF, OUT, OUTL, OFFNS, EMR, EMRSWGR, DRRS]
    offline_services:
      cite: 6.5.7.6.2
      says: ERCOT can bring an Off-Line Resource On-Line to provide these Ancillary Services.
      mark: ercot
      lists: deployed_for
      value: [nonspin, drrs]
    rtswcap:
      cite: 4.4.11
      says: >-
        The Real-Time System-Wide Offer Cap (RTSWCAP) is the highest price at which energy may be offered in
        Real-Time. It equals VOLL.
      mark: ercot
      formula: voll
      unit: $/MWh
    sced_interval:
      cite: 6.5.7.2
      says: Each SCED run dispatches Resources for this length of time ahead.
      mark: ercot
      value: 5
      unit: minutes
      least: 1
    shortage_steps:
      cite: 6.5.7.3
      says: >-
        The power balance penalty curve gives the price of each MW by which generation falls short of GTBD. The price
        rises in steps as the shortfall grows.
      mark: unconfirmed
      unit: $/MWh
      value: [[0, 250], [5, 250], [5, 300], [10, 300], [10, 400], [20, 400], [20, 500], [30, 500],
              [30, 1000], [40, 1000], [40, 2250], [50, 2250], [50, 4500], [100, 4500], [100, 6000],
              [150, 6000], [150, 7500], [200, 7500]]
    surplus_price:
      cite: 6.5.7.3
      says: SCED sets this price when generation cannot be dispatched down far enough to match GTBD.
      mark: ercot
      value: -250
      unit: $/MWh
    mitigation_factor:
      cite: 6.5.7.3
      says: >-
        A mitigated offer may exceed its Reference LMP by this fraction of its Mitigated Offer Cap. The model uses the
        largest fraction that the Protocols allow.
      mark: ercot
      value: 0.01
      least: 0
    settlement_price_floor:
      cite: 6.6.1.1
      says: No Settlement Point Price, with its adders included, may be lower than this floor.
      mark: ercot
      value: -251
      unit: $/MWh

    generic_heat_rate_cutoff:
      cite: 4.4.9.4.1(1)
      says: >-
        A Generation Resource that began commercial operation on or before this date has the lower of the two generic
        heat rates.
      value: 2004-01-01
      unit: date
    solid_fuel_price:
      cite: 4.4.9.4.1(1)
      says: The Mitigated Offer Cap values solid fuel at this index price.
      value: 1.50
      unit: $/MMBtu
    default_fuel_adder:
      cite: 4.4.9.4.1(1)
      says: This fuel adder applies to a Resource that has none of its own.
      mark: ercot
      value: 0.50
      unit: $/MMBtu
    capacity_factor_multiplier_applies:
      cite: 4.4.9.4.1(1)
      says: >-
        While this is true, the Mitigated Offer Cap scales a Resource's verifiable cost by a capacity factor
        multiplier. The Protocols of December 2020 have the multiplier, and those of February 2025 do not.
      mark: unconfirmed
      values:
        - {value: true}
        - {from: 2024-08-22, value: false}  # NPRR1058's date; no source confirms that it ended the multiplier
    wafp_threshold:
      cite: 4.4.9.4.1(1)(e)(i)
      says: >-
        To qualify as Exceptional Fuel Cost, a weighted average fuel price (WAFP) must exceed the Fuel Index Price
        plus the fuel adder by more than this amount.
      value: 1
      unit: $/MMBtu
    wafp_least_purchased_pct:
      cite: 4.4.9.4.1(1)(e)(iv)
      says: >-
        The fuel purchases behind a weighted average fuel price (WAFP) must cover at least this percentage of the fuel
        burned in the hour.
      value: 10

    dc_tie_cap_mw:
      cite: 6.5.7.3.1(1)(e)
      says: >-
        Some provisions limit how far DC Tie actions, such as emergency imports, may change GTBD in one interval. This
        is that limit.
      value: 1250
      unit: MW
      least: 0
    widening_time:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        The pricing run widens a Resource's dispatch limits to the range that the Resource could reach by ramping for
        this length of time.
      value: 60
      unit: minutes
      least: 1
    least_share_of_lsl:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        The pricing run does not widen the dispatch limits of a Generation Resource whose output is below this
        fraction of its LSL.
      value: 0.95
    limit_tolerance:
      cite: 6.5.7.3.1(2)
      says: >-
        A Base Point within this distance of LDL or HDL is treated as being at that limit. The Protocols give no
        tolerance, so this one is assumed.
      mark: unconfirmed
      value: 0.01
      unit: MW
      least: 0
    deployed_load_first_price:
      cite: 6.5.7.3.1(2)(e)
      says: In the pricing run, the bid curve for deployed Load Resources starts at this price, at the first MW.
      value: 300
      unit: $/MWh
    deployed_load_last_price:
      cite: 6.5.7.3.1(2)(e)
      says: In the pricing run, the bid curve for deployed Load Resources ends at this price, at the last MW.
      value: 700
      unit: $/MWh
    rhours:
      cite: 6.5.7.3.1(2)(f)
      says: RHours is the time that ERS Load is assumed to take to return in full after ERCOT recalls the deployment.
      value: 4.5
      unit: hours
      least: 0

  readings:
    clr_ramps_as_generator:
      cite: 6.5.7.3.1(2)(d)
      says: >-
        When the pricing run widens a CLR's dispatch limits, which ramp rate applies to which limit? Versions of the
        Protocols differ.
      if_false: Because a CLR consumes power, its up ramp rate lowers its LDL and its down ramp rate raises its HDL.
      if_true: A CLR's down ramp rate lowers its LDL and its up ramp rate raises its HDL, as in the older grey boxes.
    negative_adders:
      cite: 6.5.7.3.1(2)(o)
      says: Can the adder be negative when System Lambda is above VOLL?
      if_false: The adder is never below zero. ERCOT published no negative adder during Winter Storm Uri.
      if_true: The adder has no floor, as the text is written. A System Lambda $1 above VOLL gives an adder of -$1.
    widening_never_narrows:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        Can a widened dispatch limit be tighter than the limit in the dispatch run? This arises, for example, when a
        Resource's HDL is above its HSL.
      if_false: The widened limit applies even when it is tighter, as the text is written.
      if_true: >-
        The Resource keeps the dispatch run's limit when that is wider. The opensced project does this to match
        ERCOT's published adders (unconfirmed).

  definitions:
    constraint_management_plan:
      cite: "2.1"
      title: Constraint Management Plan
      abbreviation: CMP
      says: >-
        A Constraint Management Plan is any set of actions, prepared in advance, that deals with a transmission
        security violation as a backstop to SCED. The other plans defined in this section are its kinds.
      permits: {load_shed_before_contingency: false}
    automatic_mitigation_plan:
      cite: "2.1"
      title: Automatic Mitigation Plan
      abbreviation: AMP
      says: An Automatic Mitigation Plan switches series reactors automatically after a contingency. It sheds no Load.
      permits: {load_shed_before_contingency: false}
    mitigation_plan:
      cite: "2.1"
      title: Mitigation Plan
      says: A Mitigation Plan is a set of manual actions, prepared in advance, that may shed Load after a contingency.
      permits: {load_shed_before_contingency: false}
    pre_contingency_action_plan:
      cite: "2.1"
      title: Pre-Contingency Action Plan
      abbreviation: PCAP
      says: >-
        A Pre-Contingency Action Plan is manual switching that is carried out before a contingency. It sheds no Load.
      permits: {load_shed_before_contingency: false}
    remedial_action_plan:
      cite: "2.1"
      title: Remedial Action Plan
      abbreviation: RAP
      says: >-
        A Remedial Action Plan is a set of manual actions that clears an overload within 15 minutes after a
        contingency. It sheds no Load.
      permits: {load_shed_before_contingency: false}
    temporary_outage_action_plan:
      cite: "2.1"
      title: Temporary Outage Action Plan
      abbreviation: TOAP
      says: >-
        A Temporary Outage Action Plan is a set of manual actions that applies for the length of an Outage. It may
        shed Load only after a contingency.
      permits: {load_shed_before_contingency: false}

  categories:
    ruc:
      cite: 6.5.7.3.1(1)(a)
      says: >-
        A Resource that RUC committed counts as a reliability deployment while its status is ONRUC, unless its QSE
        opted out of RUC Settlement.
      resources: status == 'ONRUC' and not ruc_opt_out
      joins: relaxed
    rmr:
      cite: 6.5.7.3.1(1)(b)
      says: >-
        An RMR Resource counts as a reliability deployment while it is On-Line. So does other capacity that ERCOT
        contracted to avert an emergency.
      resources: online and (is_rmr or given(contract))
      joins: relaxed
    load_resource:
      cite: 6.5.7.3.1(1)(c)
      says: >-
        A deployed Load Resource that is not a CLR counts as a reliability deployment, if it provides a qualifying
        Ancillary Service. Its MW phase in over a ramp period. After recall, only the MW that telemetry shows as not
        yet restored still count.
      when: load_resource_counts
      ramp: load_resource_ramp
      after_recall: default(deployment.unrestored_mw, 0)
    ers:
      cite: 6.5.7.3.1(1)(d)
      says: >-
        Deployed Emergency Response Service (ERS) counts as a reliability deployment, in full from the start. After
        recall, its MW phase out over RHours.
      restoration: rhours
    dc_tie_import:
      cite: 6.5.7.3.1(1)(e)
      says: A DC Tie import counts as a reliability deployment during an EEA.
      when: eea_level >= 1 or not given(deployment.reason) and import_outlasts_eea
    dc_tie_export:
      cite: 6.5.7.3.1(1)(f)
      says: A DC Tie export counts as a reliability deployment when it helps another grid through an emergency.
    blt_import:
      cite: 6.5.7.3.1(1)(g)
      says: A Block Load Transfer that supplies energy to ERCOT counts as a reliability deployment during an EEA.
      when: eea_level >= 1 or not given(deployment.reason) and import_outlasts_eea
    blt_export:
      cite: 6.5.7.3.1(1)(h)
      says: >-
        A Block Load Transfer out of ERCOT counts as a reliability deployment when it helps another grid through an
        emergency.

  steps:
    # Each Resource's status, limits and offer, as SCED receives them
    online:
      cite: 3.9.1
      says: A Resource is On-Line if its Resource Status is one of the On-Line statuses.
      mark: ercot
      value: status in online_statuses
    unknown_status_refused:
      cite: 3.9.1
      says: >-
        A case is refused if a Resource has a status that these rules do not list, because the status is probably
        mistyped. Cases built from ERCOT's files are exempt.
      mark: unconfirmed
      refuse:
        when: not known(status) and not hold_unknown_statuses
        field: status
        text: These rules do not know its status.
    unknown_status_held:
      cite: 3.9.1
      says: >-
        In a case built from ERCOT's files, a Resource Status that these rules do not list is accepted as real. The
        result notes that the Resource is held at its Base Point.
      mark: unconfirmed
      note:
        when: not known(status)
        field: status
        text: A resource of unknown status is held at its Base Point in both runs.
    unknown_offline_service_refused:
      cite: 6.5.7.6.2
      says: >-
        A case is refused if a Resource was brought On-Line for an Ancillary Service that these rules do not list for
        Off-Line Resources.
      mark: unconfirmed
      refuse:
        when: not known(deployed_for)
        field: deployed_for
        text: These rules do not know the service that it was deployed for.
    withdraws:
      cite: 6.5.7.2
      says: The MW of a Load Resource, whether or not it is a CLR, are consumption and not generation.
      mark: ercot
      value: kind in ['clr', 'load']
    dispatched_output:
      cite: 6.5.7.3
      says: >-
        SCED dispatches each Resource starting from its telemetered output. A Load Resource that is not a CLR is not
        dispatched for energy, so it enters SCED at 0 MW.
      mark: ercot
      value: 0 if kind == 'load' else output
    reserves_held_back:
      cite: 6.5.7.2
      says: Capacity that carries Ancillary Services is held back from SCED's energy dispatch.
      mark: ercot
      value: true
    high_limit:
      cite: 6.5.7.2
      says: >-
        The highest level to which SCED can dispatch a Resource is its HASL while Ancillary Service capacity is held
        back. Otherwise, or if no HASL is given, it is the HSL.
      mark: ercot
      value: default(hasl, hsl) if reserves_held_back else hsl
    low_limit:
      cite: 6.5.7.2
      says: >-
        The lowest level to which SCED can dispatch a Resource is its LASL while Ancillary Service capacity is held
        back. Otherwise, or if no LASL is given, it is the LSL.
      mark: ercot
      value: default(lasl, lsl) if reserves_held_back else lsl
    rate_toward_hdl:
      cite: 6.5.7.2
      says: >-
        A Resource moves toward its HDL at its up ramp rate, and a CLR at its down ramp rate. If that rate is not
        given, it is inferred from the distance between output and the given HDL.
      mark: ercot
      value: default(ramp_down if withdraws else ramp_up, max((hdl - output) / sced_interval, 0))
    rate_toward_ldl:
      cite: 6.5.7.2
      says: >-
        A Resource moves toward its LDL at its down ramp rate, and a CLR at its up ramp rate. If that rate is not
        given, it is inferred from the distance between output and the given LDL.
      mark: ercot
      value: default(ramp_up if withdraws else ramp_down, max((output - ldl) / sced_interval, 0))
    held_mw:
      cite: 6.5.7.3
      says: >-
        Some Resources are held at one level, whatever their dispatch limits. An Off-Line Resource, or a Load Resource
        that is not a CLR, is held at 0 MW. A Resource on test is held at its output, and one of unknown status at its
        Base Point.
      mark: ercot
      cases:
        - {when: kind == 'load', then: 0}
        - {when: not known(status), then: "default(base_point, output)"}
        - {when: not online, then: 0}
        - {when: status == 'ONTEST', then: output}
        - {otherwise: missing}
    status_mw:
      cite: 6.5.7.2
      says: >-
        A Resource that is starting up or shutting down follows its ramp rate for one SCED interval. If it has no ramp
        rate, or if its status is ONHOLD or ONSC, it stays at its output, or at 0 MW if it is an ESR.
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
      says: >-
        Unless a Resource is held at one level, its HDL in the dispatch run is the published HDL. If none is given,
        HDL is the level that its status dictates, or else the highest level that it can ramp to in one SCED interval.
      mark: ercot
      value: >-
        default(held_mw, hdl, status_mw,
        min(output + sced_interval * default(rate_toward_hdl, unlimited), high_limit))
    dispatch_ldl:
      cite: 6.5.7.2
      says: >-
        Unless a Resource is held at one level, its LDL in the dispatch run is the published LDL. If none is given,
        LDL is the level that its status dictates, or else the lowest level that it can ramp to in one SCED interval.
        LDL is never above HDL.
      mark: ercot
      value: >-
        min(dispatch_hdl, default(held_mw, ldl, status_mw,
        max(output - sced_interval * default(rate_toward_ldl, unlimited), low_limit)))
    market_offer:
      cite: 6.5.7.3
      says: >-
        A RUC-committed Resource's Energy Offer Curve is raised to at least the RUC offer floor. If RUC moved a
        Combined Cycle Train to a larger configuration, the floor applies only to the added MW. Other Resources keep
        their submitted curves.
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
      says: >-
        The offer of a Generation Resource or ESR that failed the competitiveness test is subject to a Mitigated Offer
        Cap. A Load Resource's bid is not.
      value: mitigated and not withdraws
    capped_by_costs:
      cite: 4.4.9.4.1(1)
      says: >-
        A mitigated Generation Resource's Mitigated Offer Cap is calculated from its costs, unless the Resource is
        under contract to ERCOT or the case gives its cap.
      value: capped_offer and kind == 'generator' and not given(contract) and not given(moc)
    costs_needed:
      cite: 4.4.9.4.1(1)
      says: >-
        A case is refused if a Mitigated Offer Cap must be calculated from costs, and the case gives no costs for the
        Resource.
      refuse:
        when: capped_by_costs and not given(costs.commercial_operations_date)
        field: mitigated
        text: It is mitigated, but nothing gives its Mitigated Offer Cap.
        hint: Give it `contract`, `moc` or `costs`.
    fuel_prices_needed:
      cite: 4.4.9.4.1(1)
      says: >-
        A case is refused if a Mitigated Offer Cap must be calculated from costs, and the case lacks the Fuel Index
        Price or, for a Resource that burns oil, the Fuel Oil Price.
      refuse:
        when: capped_by_costs and (not given(fuel.fip) or given(costs.heat_rate) and not given(oil_cost))
        field: mitigated
        text: Its Mitigated Offer Cap comes from its costs, but the case lacks a fuel price.
        hint: "Add `fuel: {fip: PRICE}` to the case, with `fop` too if it burns oil."
    later_cap_formula:
      cite: 4.4.9.4.1(1)
      says: >-
        The Protocol text for the Mitigated Offer Cap was available only as it stands under RTC+B. The result notes
        when that later formula is applied under earlier rules.
      mark: unconfirmed
      note:
        when: any(capped_offer and (kind == 'esr' or given(contract) or not given(moc)))
        text: >-
          Apart from any multiplier, the Mitigated Offer Cap follows today's formula; its text under these earlier
          rules is not at hand.
    generic_heat_rate:
      cite: 4.4.9.4.1(1)
      says: >-
        The generic incremental heat rate is 10.5 MMBtu/MWh for a Resource that began commercial operation by the
        cutoff date, and 14.5 MMBtu/MWh for a newer one.
      cases:
        - when: given(costs.commercial_operations_date) and costs.commercial_operations_date <= generic_heat_rate_cutoff
          then: 10.5 MMBtu/MWh
        - {otherwise: 14.5 MMBtu/MWh}
    fuel_adder:
      cite: 4.4.9.4.1(1)
      says: >-
        The fuel adder is what a Resource pays for fuel on top of the index price. A Resource with no adder of its own
        gets the default.
      value: default(costs.fuel_adder, default_fuel_adder)
    wafp_is_exceptional:
      cite: 4.4.9.4.1(1)(e)(i)
      says: >-
        A weighted average fuel price (WAFP) is high enough to qualify if it exceeds the sum of the Fuel Index Price,
        the threshold and the Resource's fuel adder.
      value: given(costs.wafp) and costs.wafp > fuel.fip + wafp_threshold + fuel_adder
    wafp_basis_qualifies:
      cite: 4.4.9.4.1(1)(e)(iii)
      says: >-
        A weighted average fuel price (WAFP) may be based on actual fuel purchases. It may include a contract price
        only if the QSE submitted the Resource's offer.
      value: costs.wafp_basis == 'purchases' or not offer_is_proxy
    wafp_purchases_suffice:
      cite: 4.4.9.4.1(1)(e)(iv)
      says: >-
        If a weighted average fuel price (WAFP) includes actual purchases, they must cover the required percentage of
        the hour's fuel. They are assumed to do so if the case gives no percentage.
      value: costs.wafp_basis == 'contract' or default(costs.wafp_purchased_pct, 100) >= wafp_least_purchased_pct
    wafp_counts:
      cite: 4.4.9.4.1(1)(e)
      says: >-
        A weighted average fuel price (WAFP) qualifies as Exceptional Fuel Cost only if it is high enough, has a
        permitted basis, and rests on enough purchases.
      value: wafp_is_exceptional and wafp_basis_qualifies and wafp_purchases_suffice
    wafp_left_out:
      cite: 4.4.9.4.1(1)(e)
      says: >-
        The result notes when a submitted weighted average fuel price (WAFP) does not qualify, and so is left out of
        the Mitigated Offer Cap.
      note:
        when: capped_by_costs and given(costs.wafp) and not wafp_counts
        text: A WAFP that does not qualify as Exceptional Fuel Cost is left out of the offer cap.
    gas_cost:
      cite: 4.4.9.4.1(1)
      says: >-
        The gas part of a Resource's fuel price is its gas share times a qualifying WAFP, or else times the Fuel Index
        Price plus the fuel adder. If no gas share is given, all fuel that is not oil or solid fuel is gas.
      value: >-
        (costs.wafp if wafp_counts else fuel.fip + fuel_adder)
        * default(costs.gas_pct, 100 - default(costs.oil_pct, 0) - default(costs.solid_pct, 0)) / 100
    oil_cost:
      cite: 4.4.9.4.1(1)
      says: The oil part of a Resource's fuel price is its oil share times the Fuel Oil Price.
      value: fuel.fop * costs.oil_pct / 100 if default(costs.oil_pct, 0) > 0 else 0
    solid_fuel_cost:
      cite: 4.4.9.4.1(1)
      says: >-
        The solid fuel part of a Resource's fuel price is its solid fuel share times the sum of the Solid Fuel Price
        and the fuel adder. This part applies only when ERCOT created a proxy offer for the Resource.
      value: (solid_fuel_price + fuel_adder) * default(costs.solid_pct, 0) / 100 if offer_is_proxy else 0
    quick_start_om:
      cite: 4.4.9.4.1(1)(c)
      says: >-
        A Quick Start Generation Resource adds the cost of a start to its variable O&M. That cost is the startup O&M
        plus 90% of the startup fuel cost. It is spread over a run at 75% of HSL that lasts at least two hours.
      mark: ercot
      value: >-
        (costs.quick_start.start_om + 0.9 * costs.quick_start.start_fuel * (fuel.fip + fuel_adder))
        / (0.75 * hsl * max(default(costs.quick_start.run_hours, 0), 2 hours))
    verifiable_cost:
      cite: 4.4.9.4.1(1)
      says: >-
        A Resource's verifiable cost is its incremental heat rate times its fuel price, plus variable O&M. A Quick
        Start Generation Resource has an addition to both the heat rate and the O&M.
      value: >-
        (costs.heat_rate + default(costs.quick_start.heat_rate_gap, 0)) * (gas_cost + oil_cost + solid_fuel_cost)
        + default(costs.om, 0) + default(quick_start_om, 0)
    generic_cost:
      cite: 4.4.9.4.1(1)
      says: >-
        A Resource's generic cost is the generic heat rate times a qualifying WAFP, or else times the Fuel Index
        Price.
      value: generic_heat_rate * (costs.wafp if wafp_counts else fuel.fip)
    hydro_cost:
      cite: 4.4.9.4.1(1)(d)
      says: >-
        A hydro Generation Resource has no fuel cost, and its O&M cost is set to the Real-Time System-Wide Offer Cap.
      mark: ercot
      value: rtswcap
    capacity_factor_multiplier:
      cite: 4.4.9.4.1(1)
      says: >-
        The capacity factor multiplier rises as a Resource's capacity factor over the last year falls, from 1.10 at
        50% or more to 1.50 below 1%. It is 1.10 if no capacity factor is given, and 1 on dates when no multiplier
        applies.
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
      says: The result notes when a Resource has no capacity factor, so that the lowest multiplier is assumed.
      mark: unconfirmed
      note:
        when: >-
          capacity_factor_multiplier_applies and capped_by_costs and given(costs.heat_rate) and technology != 'hydro'
          and not given(costs.capacity_factor_pct)
        text: With no `costs.capacity_factor_pct`, the offer cap takes the least capacity factor multiplier, 1.10.
    cost_cap:
      cite: 4.4.9.4.1(1)
      says: >-
        A cost-based Mitigated Offer Cap is the greater of the Resource's generic cost and its verifiable cost times
        any capacity factor multiplier. For a hydro Resource, the hydro cost takes the place of that product.
      cases:
        - {when: technology == 'hydro', then: "max(generic_cost, hydro_cost)"}
        - {when: given(costs.heat_rate), then: "max(generic_cost, verifiable_cost * capacity_factor_multiplier)"}
        - {otherwise: generic_cost}
    contract_cap:
      cite: 4.4.9.4.1(1)(a)
      says: >-
        A Resource under contract to ERCOT has a Mitigated Offer Cap above VOLL. The model sets that cap at VOLL plus
        $1/MWh.
      value: voll + 1 $/MWh
    esr_cap:
      cite: 4.4.9.4.1(1)(b)
      says: >-
        An ESR's Mitigated Offer Cap is the Real-Time System-Wide Offer Cap, whether or not the ESR is under contract
        to ERCOT.
      value: rtswcap
    esr_moc_left_out:
      cite: 4.4.9.4.1(1)(b)
      says: The result notes when a case gives a Mitigated Offer Cap for an ESR, because that value is not used.
      note:
        when: capped_offer and kind == 'esr' and given(moc)
        text: An ESR's Mitigated Offer Cap is RTSWCAP, so its `moc` is not used.
    offer_cap:
      cite: 4.4.9.4.1(1)
      says: >-
        A mitigated Resource's Mitigated Offer Cap is the first of these that applies: the cap for an ESR, the cap for
        a contracted Resource, the cap that the case gives, or the cost-based cap.
      cases:
        - {when: not capped_offer, then: missing}
        - {when: kind == 'esr', then: esr_cap}
        - {when: given(contract), then: contract_cap}
        - {when: given(moc), then: moc}
        - {otherwise: cost_cap}

    # The dispatch run
    shortage_price:
      cite: 6.5.7.3
      says: >-
        When generation falls short of GTBD, the shortfall is priced on the power balance penalty curve. Beyond the
        curve's last step the price is VOLL plus $1/MWh, and no step is priced higher than that.
      mark: unconfirmed
      value: min(splice(shortage_steps, width(shortage_steps), voll + 1 $/MWh), voll + 1 $/MWh)
    dispatch_step_one:
      cite: 6.5.7.3
      says: >-
        The first step of SCED dispatches energy on unmitigated offers, observing only Competitive Constraints. Its
        LMPs are the Reference LMPs for mitigation.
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
      says: >-
        The Mitigated Offer Floor is -$250/MWh for ESRs, nuclear and hydro, and -$100/MWh for wind. It is -$20/MWh for
        coal, combined-cycle, gas steam and combustion turbine units, and -$50/MWh for other generation. A Load
        Resource's bid has no floor.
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
      says: >-
        The mitigation margin is the amount by which a mitigated offer may exceed its Reference LMP. It is the
        mitigation factor times the Resource's Mitigated Offer Cap at LSL.
      mark: ercot
      value: mitigation_factor * price_at(offer_cap, lsl)
    dispatch_floored_offer:
      cite: 6.5.7.3
      says: >-
        For the second step of SCED, each offer is raised to at least the lesser of the Resource's Reference LMP and
        its Mitigated Offer Floor.
      mark: ercot
      value: max(market_offer, min(dispatch_step_one.lmp, offer_floor))
    dispatch_offer_ceiling:
      cite: 6.5.7.3
      says: >-
        In the dispatch run, the ceiling on a mitigated offer is the greater of the Resource's Mitigated Offer Cap and
        its Reference LMP plus the mitigation margin.
      mark: ercot
      value: max(dispatch_step_one.lmp + mitigation_margin, offer_cap)
    dispatch_mitigated_offer:
      cite: 6.5.7.3
      says: >-
        In the dispatch run, a mitigated Resource's offer is lowered to its ceiling wherever it is higher. An ESR's
        offer is never lowered below the highest price on the charging side of its curve.
      mark: ercot
      cases:
        - when: not capped_offer
          then: dispatch_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(dispatch_floored_offer, max(dispatch_offer_ceiling, price_below(dispatch_floored_offer, 0)))
        - otherwise: min(dispatch_floored_offer, dispatch_offer_ceiling)
    dispatch_run:
      cite: 6.5.7.3
      says: >-
        The second step of SCED dispatches Resources on the mitigated offers, observing all constraints. This is the
        dispatch run, which sets Base Points and LMPs.
      mark: ercot
      solve:
        like: dispatch_step_one
        offer: dispatch_mitigated_offer
        constraints: true
    system_lambda:
      cite: 6.5.7.3
      says: System Lambda comes from the second step of SCED in the dispatch run.
      mark: ercot
      value: dispatch_run.system_lambda

    # The reserve adder
    reserve_value:
      cite: 6.5.7.3
      says: The most that reserves can be worth is VOLL minus System Lambda, or zero if System Lambda is above VOLL.
      mark: ercot
      value: max(voll - system_lambda, 0)
    online_shortfall_chance:
      cite: 6.5.7.3
      says: >-
        This is the probability that On-Line reserves fall to the minimum contingency level within the first half
        hour. It is 1 if they are already at or below that level.
      mark: ercot
      cases:
        - when: reserves.rtolcap <= minimum_contingency_level
          then: 1
        - otherwise: >-
            1 - normal_cdf((reserves.rtolcap - minimum_contingency_level - reserves.mu / 2)
            / (0.707 * reserves.sigma))
    total_shortfall_chance:
      cite: 6.5.7.3
      says: >-
        This is the probability that On-Line and Off-Line reserves together fall to the minimum contingency level
        within the hour. It is 1 if they are already at or below that level.
      mark: ercot
      cases:
        - when: reserves.rtolcap + reserves.rtoffcap <= minimum_contingency_level
          then: 1
        - otherwise: >-
            1 - normal_cdf((reserves.rtolcap + reserves.rtoffcap - minimum_contingency_level - reserves.mu)
            / reserves.sigma)
    reserve_adder_floor:
      cite: 6.5.7.3
      says: >-
        On dates when the ORDC floors apply, the reserve adder is at least $20/MWh with On-Line reserves of 6,500 MW
        or less, and at least $10/MWh with 7,000 MW or less.
      mark: ercot
      cases:
        - {when: not ordc_floors_apply, then: 0}
        - {when: reserves.rtolcap <= 6500 MW, then: 20 $/MWh}
        - {when: reserves.rtolcap <= 7000 MW, then: 10 $/MWh}
        - {otherwise: 0}
    ordc_price:
      cite: 6.5.7.3
      says: >-
        The ORDC price is VOLL minus System Lambda, times the average of the half-hour and one-hour probabilities of a
        reserve shortfall. It is never below the reserve adder's floor.
      mark: ercot
      value: max(reserve_value / 2 * (online_shortfall_chance + total_shortfall_chance), reserve_adder_floor)
    reserve_adder:
      cite: 6.5.7.3
      says: >-
        The reserve adder (RTORPA) is the value that the case gives, or else the ORDC price, or zero if the case gives
        no reserves. It is limited so that it does not take the price above VOLL.
      mark: ercot
      cases:
        - {when: given(reserves.rtorpa), then: "min(reserves.rtorpa, reserve_value)"}
        - {when: given(reserves.rtolcap), then: "min(ordc_price, reserve_value)"}
        - {otherwise: 0}
    reserves_note:
      cite: 6.5.7.3
      says: The result notes when a case gives no reserves, so that the reserve adder is assumed to be zero.
      mark: ercot
      note:
        when: not given(reserves.rtorpa) and not given(reserves.rtolcap)
        text: The case gives no reserves, so the reserve adder is taken as 0.

    # The pricing run: limits
    relaxed:
      cite: 6.5.7.3.1(2)(a)
      says: >-
        A Resource that is On-Line only because ERCOT committed or deployed it is relaxed, which means that the
        pricing run may dispatch it below its LSL, down to 0 MW.
      collect: any
    moved_up_by_ruc:
      cite: 6.5.7.3.1(2)(b)
      says: >-
        If RUC moved a Combined Cycle Train to a larger configuration, only the added capacity is treated as
        RUC-committed. The pricing run may lower the train's LDL to the HSL of the configuration that its QSE
        committed, and not to 0 MW.
      value: ruc and given(qse_hsl)
    widened:
      cite: 6.5.7.3.1(2)
      says: >-
        Other provisions name the Resources whose dispatch limits are widened. The pricing run lets those Resources
        ramp for longer than one SCED interval.
      collect: any
    widened_generators:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        The pricing run widens the dispatch limits of each On-Line Generation Resource that it does not relax to 0 MW.
        The exceptions are a Resource whose status is ONRUC, ONTEST, STARTUP or SHUTDOWN, and one whose output is
        below the required fraction of its LSL.
      joins: widened
      value: >-
        kind == 'generator' and online and not relaxed
        and status not in ['ONRUC', 'ONTEST', 'STARTUP', 'SHUTDOWN'] and output >= least_share_of_lsl * lsl
    widened_esrs:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        The pricing run widens the dispatch limits of each On-Line ESR that it does not relax to 0 MW, unless the
        ESR's status is ONTEST or ONHOLD. The text of this period does not mention ESRs, so the RTC+B rule is assumed.
      mark: unconfirmed
      joins: widened
      value: kind == 'esr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD']
    widened_clrs:
      cite: 6.5.7.3.1(2)(d)
      says: The pricing run widens the dispatch limits of each On-Line CLR that it does not relax to 0 MW.
      joins: widened
      value: kind == 'clr' and online and not relaxed
    limit_tested:
      cite: 6.5.7.3.1(2)
      says: >-
        Other provisions name the Resources that are subject to the limit test. The pricing run does not widen such a
        Resource's dispatch limit if its Base Point is at that limit.
      collect: any
    generator_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: >-
        No Generation Resource is subject to the limit test, so the pricing run widens a Generation Resource's LDL or
        HDL even if its Base Point is at that limit.
      joins: limit_tested
      value: false
    esr_limit_test:
      cite: 6.5.7.3.1(2)(c)
      says: The pricing run widens an ESR's LDL or HDL even if its Base Point is at that limit.
      mark: unconfirmed
      joins: limit_tested
      value: false
    clr_limit_test:
      cite: 6.5.7.3.1(2)(d)
      says: >-
        No CLR is subject to the limit test, so the pricing run widens a CLR's LDL or HDL even if its Base Point is at
        that limit.
      joins: limit_tested
      value: false
    sits_on_ldl:
      cite: 6.5.7.3.1(2)
      says: >-
        A Resource is at its LDL if its published Base Point is within the tolerance of LDL. With no published Base
        Point, the model's dispatch run decides. Where tied offers allow several equally cheap dispatches, the
        Resource must be at LDL in all of them.
      mark: unconfirmed
      cases:
        - when: given(base_point)
          then: abs(base_point - dispatch_ldl) <= limit_tolerance
        - otherwise: always_at(dispatch_run, dispatch_ldl, limit_tolerance)
    sits_on_hdl:
      cite: 6.5.7.3.1(2)
      says: >-
        A Resource is at its HDL if its published Base Point is within the tolerance of HDL. With no published Base
        Point, it must be at HDL in every least-cost solution of the dispatch run.
      mark: unconfirmed
      cases:
        - when: given(base_point)
          then: abs(base_point - dispatch_hdl) <= limit_tolerance
        - otherwise: always_at(dispatch_run, dispatch_hdl, limit_tolerance)
    clr_rates_swap:
      cite: 6.5.7.3.1(2)(d)
      says: >-
        If a CLR is read as ramping like a generator, the pricing run swaps the CLR's up and down ramp rates when it
        widens the limits.
      value: clr_ramps_as_generator and kind == 'clr'
    widened_ldl:
      cite: 6.5.7.3.1(2)(c)(i)
      says: >-
        A Resource's widened LDL is the lowest level that it could reach from its output in the pricing run's longer
        ramp time. It is not below the LSL, or the LASL while Ancillary Service capacity is held back. On another
        reading, the dispatch run's LDL is kept if that is lower.
      value: >-
        min(max(output - widening_time * default(rate_toward_hdl if clr_rates_swap else rate_toward_ldl, unlimited),
        low_limit), dispatch_ldl if widening_never_narrows else unlimited)
    widened_hdl:
      cite: 6.5.7.3.1(2)(c)(ii)
      says: >-
        A Resource's widened HDL is the highest level that it could reach from its output in the pricing run's longer
        ramp time. It is not above the HSL, or the HASL while Ancillary Service capacity is held back. On another
        reading, the dispatch run's HDL is kept if that is higher.
      value: >-
        max(min(output + widening_time * default(rate_toward_ldl if clr_rates_swap else rate_toward_hdl, unlimited),
        high_limit), dispatch_hdl if widening_never_narrows else -unlimited)
    pricing_hdl:
      cite: 6.5.7.3.1(2)
      says: >-
        In the pricing run, a Resource whose HDL qualifies for widening has the widened HDL. Every other Resource
        keeps its HDL from the dispatch run.
      value: widened_hdl if widened and not (limit_tested and sits_on_hdl) else dispatch_hdl
    pricing_ldl:
      cite: 6.5.7.3.1(2)
      says: >-
        In the pricing run, a relaxed Resource has an LDL of 0 MW, except for a Combined Cycle Train that RUC moved to
        a larger configuration. That Train falls only to the HSL of the configuration that its QSE had committed. A
        Resource whose LDL qualifies for widening has the widened LDL. Every other Resource keeps its LDL from the
        dispatch run. LDL is never above HDL.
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
      says: >-
        The pricing run's GTBD differs from the dispatch run's by the net MW that the reliability deployments add and
        subtract.
      collect: sum
      unit: MW
    deployed_load_offers:
      cite: 6.5.7.3.1(2)
      says: >-
        The pricing run may use deployed Load, at the prices on these curves, in place of more generation. The curves
        have no location on the network and are never mitigated.
      collect: offers
    load_resource_counts:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource counts toward the adder whichever Ancillary Service it provides.
      value: true
    load_resource_ramp:
      cite: 6.5.7.3.1(2)(e)
      says: A deployed Load Resource's MW phase in over ten minutes.
      value: 10 minutes
    add_load_resources:
      cite: 6.5.7.3.1(2)(e)
      says: The pricing run adds the MW of deployed Load Resources to GTBD.
      add_to_gtbd: sum(load_resource.mw)
    load_resource_curve:
      cite: 6.5.7.3.1(2)(e)
      says: >-
        The MW of deployed Load Resources are also offered to the pricing run, on one curve that rises in a straight
        line from the first MW's price to the last MW's. This is the usual reading of the bid curve in the Protocols.
      mark: unconfirmed
      offer_curve:
        mw: sum(load_resource.mw)
        first_price: deployed_load_first_price
        last_price: deployed_load_last_price
    add_ers:
      cite: 6.5.7.3.1(2)(f)
      says: The pricing run adds to GTBD the MW of deployed ERS that have not yet been restored.
      add_to_gtbd: sum(ers.mw)
    add_dc_tie_imports:
      cite: 6.5.7.3.1(2)(g)
      says: The pricing run adds the MW of qualifying DC Tie imports to GTBD, up to the DC Tie cap.
      add_to_gtbd: min(sum(dc_tie_import.mw), dc_tie_cap_mw)
    subtract_dc_tie_exports:
      cite: 6.5.7.3.1(2)(h)
      says: The pricing run subtracts the MW of emergency DC Tie exports from GTBD.
      subtract_from_gtbd: sum(dc_tie_export.mw)
    add_blt_imports:
      cite: 6.5.7.3.1(2)(i)
      says: The pricing run adds the MW of qualifying Block Load Transfers into ERCOT to GTBD.
      add_to_gtbd: sum(blt_import.mw)
    subtract_blt_exports:
      cite: 6.5.7.3.1(2)(j)
      says: The pricing run subtracts the MW of emergency Block Load Transfers out of ERCOT from GTBD.
      subtract_from_gtbd: sum(blt_export.mw)

    # The pricing run: SCED
    pricing_step_one:
      cite: 6.5.7.3.1(2)(k)
      says: >-
        The pricing run repeats the first step of SCED with the adjusted GTBD, the changed dispatch limits and the
        curves for deployed Load. This step's LMPs are the pricing run's Reference LMPs.
      solve:
        like: dispatch_step_one
        gtbd: gtbd_mw + gtbd_adjustment
        ldl: pricing_ldl
        hdl: pricing_hdl
        extra_offers: deployed_load_offers
        placed_load: deployment.placed_mw
    pricing_floored_offer:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        For the pricing run's second step, each offer is raised to at least the lesser of the Resource's Reference LMP
        in that run and its Mitigated Offer Floor.
      value: max(market_offer, min(pricing_step_one.lmp, offer_floor))
    pricing_offer_ceiling:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        In the pricing run, the ceiling on a mitigated offer is the greater of the Resource's Mitigated Offer Cap and
        its Reference LMP in that run plus the mitigation margin.
      value: max(pricing_step_one.lmp + mitigation_margin, offer_cap)
    pricing_mitigated_offer:
      cite: 6.5.7.3.1(2)(l)
      says: >-
        In the pricing run, a mitigated Resource's offer is lowered to its ceiling wherever it is higher. An ESR's
        offer is never lowered below the highest price on the charging side of its curve.
      cases:
        - when: not capped_offer
          then: pricing_floored_offer
        - when: kind == 'esr' and lsl < 0
          then: min(pricing_floored_offer, max(pricing_offer_ceiling, price_below(pricing_floored_offer, 0)))
        - otherwise: min(pricing_floored_offer, pricing_offer_ceiling)
    pricing_step_two:
      cite: 6.5.7.3.1(2)(m)
      says: >-
        The pricing run repeats the second step of SCED on the mitigated offers, observing all constraints. GTBD and
        the dispatch limits are the same as in the pricing run's first step.
      solve:
        like: pricing_step_one
        offer: pricing_mitigated_offer
        constraints: true

    # The adder
    pricing_run:
      cite: 6.5.7.3.1(2)(n)
      says: The prices that set the adder come from the second step of the pricing run.
      value: pricing_step_two
    pricing_lambda:
      cite: 6.5.7.3.1(2)(n)
      says: The pricing run's System Lambda is the price of one more MW of GTBD in that run.
      value: pricing_run.system_lambda
    lambda_rise:
      cite: 6.5.7.3.1(2)(n)
      says: >-
        The rise in System Lambda is the pricing run's System Lambda minus the dispatch run's, or zero if that is
        negative.
      value: max(pricing_lambda - system_lambda, 0)
    room_under_voll:
      cite: 6.5.7.3.1(2)(o)
      says: >-
        The room under VOLL is VOLL minus System Lambda and any reserve adder. It is never below zero, unless the text
        is read as allowing a negative adder.
      value: max(voll - system_lambda - reserve_adder, -unlimited if negative_adders else 0)
    energy_adder:
      cite: 6.5.7.3.1(2)(p)
      says: >-
        While any reliability deployment is active, the energy adder is the amount by which the pricing run raises
        System Lambda, limited so that System Lambda plus the adders does not exceed VOLL. With no deployment, the
        adder is zero.
      value: min(lambda_rise, room_under_voll) if any_category_active else 0
    energy_price:
      cite: 6.6.1.1
      says: Before congestion, the price of energy is System Lambda plus any reserve adder plus the energy adder.
      mark: ercot
      value: system_lambda + reserve_adder + energy_adder

    long_unrestored_note:
      cite: 6.5.7.3.1(1)(c)
      says: The result notes when a Load Resource's unrestored MW still count more than a day after its recall.
      mark: unconfirmed
      note:
        when: load_resource.mw > 0 and given(deployment.unrestored_mw) and deployment.since_recall > 24 hours
        text: >-
          `unrestored_mw` still counts over 24 hours after the recall, because this case gives it. A table of
          deployments drops its row by then.

    # Notes for values that a case gives directly, so that a revision to their formulas cannot be measured
    given_limits_note:
      cite: 6.5.7.2
      says: >-
        If a case gives HDL or LDL, a revision to how those limits are calculated cannot be measured on that case, and
        the result notes this.
      mark: ercot
      note:
        when: any(given(hdl) or given(ldl))
        if_changed: [status_mw, high_limit, low_limit]
        text: The dispatch run takes HDL and LDL as the case gives them.
    given_ruc_offer_note:
      cite: 6.5.7.3
      says: >-
        ERCOT's published curve for a RUC-committed Resource already includes the RUC offer floor. A lower floor
        cannot be measured on such a curve, and the result notes this when the floor is revised.
      mark: ercot
      note:
        when: status == 'ONRUC' and given(base_point)
        if_changed: [ruc_offer_floor, unit_ruc_floor]
        field: offer
        text: ERCOT's curves already have the RUC floor in force, so only a higher one can take effect.
    given_offer_cap_note:
      cite: 4.4.9.4.1(1)
      says: >-
        If a case gives a Mitigated Offer Cap, a revision to how the cap is calculated from costs cannot be measured
        for that Resource, and the result notes this.
      note:
        when: mitigated and given(moc)
        if_changed: [cost_cap]
        text: A Mitigated Offer Cap that the case gives is not worked out again from costs.
    given_reserve_adder_note:
      cite: 6.5.7.3
      says: >-
        If a case gives the reserve adder, a revision to the ORDC cannot be measured on that case, and the result
        notes this.
      mark: ercot
      note:
        when: given(reserves.rtorpa)
        if_changed: [ordc_price]
        text: The reserve adder is as the case gives it, and is not worked out again from the ORDC.
observed:
  dispatch_run.system_lambda: &cut_to_penalty
    says: >-
      SCED pays no more than the power balance penalty price, so a change of VOLL leaves any lower System Lambda as
      it was, and cuts a higher one to that price. A System Lambda that had reached VOLL may rise with it.
    if_changed: voll
    at_least: min(as_in_force, voll + 1 $/MWh)
    at_most: min(as_in_force if voll <= in_force.voll or as_in_force < in_force.voll else unlimited, voll + 1 $/MWh)
  pricing_run.system_lambda: *cut_to_penalty

examples: examples/nprr626.yaml
