# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: emergency-pricing
title: The Emergency Pricing Program, Peaker Net Margin and the low offer cap
status: parameters
source: Protocols 4.4.11(1)(a) and 4.4.11.1, in the edition of 2026-08-01, and PUCT rule 25.509
add:
  inputs:
    emergency_pricing:
      cite: 4.4.11(1)(a)
      says: >-
        The Emergency Pricing Program is in effect once prices have triggered it. A case can also say whether it is,
        and what the case says is used.
      mark: ercot
      type: condition
      default: emergency_pricing_triggered
      quiet: true
    low_offer_cap:
      cite: 4.4.11.1
      says: >-
        The Low System-Wide Offer Cap is in effect once the year's Peaker Net Margin has triggered it. A case can also
        say whether it is, and what the case says is used.
      mark: ercot
      type: condition
      default: low_offer_cap_triggered
      quiet: true
    hub_average:
      cite: 4.4.11.1
      says: The hub average is the Real-Time price at the 345 kV Hub, with the adders, for each Settlement Interval.
      mark: ercot
      unit: $/MWh
      default: missing
    opening_peaker_net_margin:
      cite: 4.4.11.1
      says: The opening Peaker Net Margin is what the year had earned before the first interval of a replay.
      mark: ercot
      unit: $/MW
      least: 0
      default: missing
  parameters:
    emergency_pricing_applies:
      cite: 4.4.11(1)(a)
      says: >-
        While this is true, high prices can trigger the Emergency Pricing Program. It dates from the PUCT's rule of
        December 2023, and the day is unconfirmed.
      mark: unconfirmed
      values:
        - {value: false}
        - {from: 2023-12-20, value: true}
    emergency_trigger_price:
      cite: 4.4.11(1)(a)
      says: An interval counts toward the Emergency Pricing Program if its price is at least the high offer cap (HCAP).
      mark: ercot
      value: 5000
      unit: $/MWh
    emergency_trigger_hours:
      cite: 4.4.11(1)(a)
      says: The Emergency Pricing Program is triggered once the intervals that count add up to this long.
      mark: ercot
      value: 12
      unit: hours
    emergency_trigger_window:
      cite: 4.4.11(1)(a)
      says: Intervals count toward the Emergency Pricing Program for this long.
      mark: ercot
      value: 24
      unit: hours
    emergency_pricing_period:
      cite: 4.4.11(1)(a)
      says: The Emergency Pricing Program lasts this long from its start, and this long after any EEA during it.
      mark: ercot
      value: 24
      unit: hours
    low_offer_cap_applies:
      cite: 4.4.11.1
      says: >-
        While this is true, the Peaker Net Margin can trigger the low offer cap. Before 2022 the dated VOLL already
        has what happened, since the PUCT suspended that cap during Winter Storm Uri.
      mark: ercot
      values:
        - {value: false}
        - {from: 2022-01-01, value: true}
    peaker_heat_rate:
      cite: 4.4.11.1
      says: A peaker's operating cost is this heat rate times the Fuel Index Price.
      mark: ercot
      value: 10
      unit: MMBtu/MWh
    peaker_net_margin_threshold:
      cite: 4.4.11.1
      says: The low offer cap is triggered once the year's Peaker Net Margin is above this threshold.
      mark: ercot
      value: 315000
      unit: $/MW
    ecap:
      cite: 4.4.11(1)(a)
      says: The Emergency Offer Cap (ECAP) applies while the Emergency Pricing Program is in effect.
      mark: ercot
      value: 2000
      unit: $/MWh
      least: 0
    lcap:
      cite: 4.4.11.1
      says: The Low System-Wide Offer Cap (LCAP) applies once the year's Peaker Net Margin has passed its threshold.
      mark: ercot
      value: 2000
      unit: $/MWh
      least: 0
  steps:
    lowered_voll:
      cite: 4.4.11
      says: >-
        VOLL is lowered to ECAP under the Emergency Pricing Program, or else to LCAP while the low offer cap is in
        effect. The model also uses the lower VOLL in the price caps and the power balance penalty price.
      mark: unconfirmed
      cases:
        - {when: emergency_pricing, then: ecap}
        - {when: low_offer_cap, then: lcap}
        - {otherwise: missing}
    lowered_voll_note:
      cite: 4.4.11
      says: >-
        The result notes when VOLL is lowered to ECAP or LCAP, and that offers and demand curves are not lowered with
        it.
      mark: ercot
      note:
        when: given(lowered_voll) and voll == lowered_voll
        text: >-
          VOLL is lowered to ECAP or LCAP, since `emergency_pricing` or `low_offer_cap` is on. ERCOT would also lower
          the demand curves, but offers, demand curves and published LMPs are used as they are given.
    lowered_voll_unused:
      cite: 4.4.11
      says: >-
        The result notes when the Emergency Pricing Program or the low offer cap is in effect but does not change
        VOLL.
      mark: ercot
      note:
        when: given(lowered_voll) and voll != lowered_voll
        text: >-
          `emergency_pricing` or `low_offer_cap` is on, but VOLL is not ECAP or LCAP. It is lower already, or these
          rules replace `voll` and lack `at_most: lowered_voll`.
    emergency_pricing_trigger:
      cite: 4.4.11(1)(a)
      says: >-
        A replay warns when its prices are high for long enough to trigger the Emergency Pricing Program, on any date.
      mark: ercot
      replay_warning:
        price: energy_price
        at_least: emergency_trigger_price
        for: emergency_trigger_hours
        within: emergency_trigger_window
        text: >-
          From 2023-12-20 that triggers the Emergency Pricing Program, unless the input `emergency_pricing` says
          otherwise. Before then it does so only under +emergency-pricing-always, which is a what-if.
  settlement:
    interval_energy_price:
      cite: 4.4.11(1)(a)
      says: An interval's energy price is System Lambda plus any reserve adder plus the energy adder, weighted by time.
      mark: ercot
      mean: energy_price
    hours_at_high_cap:
      cite: 4.4.11(1)(a)
      says: >-
        The hours at the high offer cap are those of the last 24 in which the interval's energy price reached it.
        ERCOT publishes its own count in NP4-412-CD.
      mark: ercot
      total: 15 minutes if interval_energy_price >= emergency_trigger_price else 0
      over: emergency_trigger_window
      unit: hours
      report: true
      quiet: true
    share_of_interval_in_eea:
      cite: 4.4.11(1)(a)
      says: This is the share of an interval during which an Energy Emergency Alert was in effect.
      mark: ercot
      mean: 1 if eea_level >= 1 else 0
    emergency_pricing_triggered:
      cite: 4.4.11(1)(a)
      says: >-
        The Emergency Pricing Program starts at the top of the hour after the hours at the high offer cap reach 12. It
        lasts 24 hours, or until the top of the hour 24 hours after the last EEA during it. That ERCOT can make the
        change by the next hour is inferred.
      mark: unconfirmed
      latch:
        when: emergency_pricing_applies and hours_at_high_cap >= emergency_trigger_hours
        from: next_hour
        for: emergency_pricing_period
        renewed_while: share_of_interval_in_eea > 0
      report: true
      quiet: true
    peaker_operating_cost:
      cite: 4.4.11.1
      says: A peaker's operating cost is its heat rate times the day's Fuel Index Price. Without that price it is missing.
      mark: ercot
      value: peaker_heat_rate * fuel.fip
    peaker_net_margin:
      cite: 4.4.11.1
      says: >-
        The Peaker Net Margin is what a MW of peaker would have earned above its operating cost so far this year,
        running in each interval in which the hub average was higher.
      mark: ercot
      total: max(default(hub_average, interval_energy_price) - peaker_operating_cost, 0) * 15 minutes
      since: year
      opening: opening_peaker_net_margin
      unit: $/MW
      report: true
      quiet: true
    hub_average_lacking:
      cite: 4.4.11.1
      says: A replay warns when the Peaker Net Margin is worked out with no hub price.
      mark: ercot
      note:
        when: given(peaker_operating_cost) and not given(hub_average)
        text: >-
          The Peaker Net Margin takes `energy_price` for the hub average, and so leaves out congestion. To use
          ERCOT's price, give the input `hub_average`.
    low_offer_cap_triggered:
      cite: 4.4.11.1
      says: >-
        If the Peaker Net Margin passes its threshold on one day, the low offer cap applies from the day after next
        until the end of the year.
      mark: ercot
      latch:
        when: low_offer_cap_applies and peaker_net_margin > peaker_net_margin_threshold
        from: day_after_next
        until: year_end
      report: true
      quiet: true
examples: examples/emergency-pricing.yaml
