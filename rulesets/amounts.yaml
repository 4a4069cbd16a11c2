# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Each amount is worked out by position, and then totalled by QSE and by Resource Type. A position is a Resource of the
# disclosure, a QSE's rows at one Settlement Point in a user's portfolio, or all other Load. The amount on reserves, and
# the net, are in amounts-before-rtc-b.yaml and amounts-rtc-b.yaml.
format: 1
id: amounts
title: What the adder pays and charges each QSE on energy, and its uplift
status: parameters
only_with: energy_adder
source: >-
  Protocols 6.6.2.2 and 6.6.3.1 to 6.6.3.3, as they stand from RTC+B. That the adder's part was the same before then is
  inferred.
add:
  settlement:
    interval_adder:
      cite: 6.6.1.1
      says: >-
        An interval's adder (RTRDP) is the energy adder of its SCED runs, weighted by time, even where the LMP is
        weighted otherwise.
      mark: ercot
      mean: energy_adder
    adder_at_point:
      cite: 6.6.1.1
      says: >-
        Where a Settlement Point's price is known, the adder is worth that price less the price without the adder. The
        price floor comes after the adders, so that can be less than the adder.
      mark: unconfirmed
      position:
        at_point: settlement_point_price - max(capped_lmp + reserve_adder, settlement_price_floor)

    is_disclosed:
      cite: 6.6.3.1
      says: This is 1 for a position that is known only from the disclosure, and 0 for one in a portfolio.
      mark: ercot
      position: {of_resource: 1, of_load: 1}
    covered_time:
      cite: 6.6.1.1
      says: >-
        Quantities are averaged over all the time that the interval's SCED runs last. So a Resource counts as 0 in a run
        that does not list it, as when a train changes its configuration, and with it its name.
      mark: unconfirmed
      accumulate: 1
      unit: minutes
    resource_energy:
      cite: 6.6.3.1
      says: >-
        A Resource's telemetered output stands in for its metered energy. What a Load Resource consumes is counted with
        all other Load.
      mark: unconfirmed
      accumulate: 0 if kind in ['clr', 'load'] else output
    resource_output:
      cite: 6.6.3.1
      says: A Resource's output in the interval is that energy over the time that the runs cover.
      mark: unconfirmed
      value: resource_energy / covered_time
    has_disclosure:
      cite: 6.6.3.1
      says: The market's totals can come from the disclosure if it lists any Resource in the interval.
      mark: ercot
      value: given(highest(resource_output))
    system_load:
      cite: 6.6.2.1
      says: The system's Load is the one that is given. Failing that, it is what the disclosure's Resources produce.
      mark: unconfirmed
      value: default(system_load_mw, sum(resource_output) if has_disclosure else missing) * 15 minutes

    generation:
      cite: 6.6.3.1
      says: A position's generation is the energy that it produces in the interval.
      mark: ercot
      position: {column: generation_mwh, of_resource: resource_output * 15 minutes}
      unit: MWh
    portfolio_load:
      cite: 6.6.3.2
      says: A portfolio gives its own Load. The disclosure has no QSE's.
      mark: ercot
      position: {column: load_mwh}
      unit: MWh
    other_load:
      cite: 6.6.3.2
      says: The system's Load that no portfolio gives is one group.
      mark: ercot
      position: {of_load: system_load - sum(portfolio_load)}
    energy_bought:
      cite: 6.6.3.1
      says: Energy bought is a QSE's Day-Ahead bids that cleared, its purchases by trade, and its Self-Schedules' sinks.
      mark: ercot
      position: {column: bought_mw}
      unit: MW
    energy_sold:
      cite: 6.6.3.1
      says: Energy sold is a QSE's Day-Ahead offers that cleared, its sales by trade, and its Self-Schedules' sources.
      mark: ercot
      position: {column: sold_mw}
      unit: MW
    energy_imbalance:
      cite: 6.6.3.1
      says: A position's energy imbalance is what it produced and bought, less what it consumed and sold.
      mark: ercot
      value: generation - portfolio_load - other_load + (energy_bought - energy_sold) * 15 minutes
    energy_amount:
      cite: 6.6.3.1
      says: >-
        A position is paid the adder on an energy imbalance above 0, and is charged it on one below 0. So a Resource
        that sold all its output ahead gains nothing.
      mark: ercot
      value: -default(adder_at_point, interval_adder) * energy_imbalance
    adder_on_energy:
      cite: 6.6.3.1
      says: A QSE's amount on energy is the total over its positions. Below 0 it is paid to the QSE.
      mark: ercot
      total: energy_amount
      by: qse
      report: true
      amount: energy
    adder_on_energy_by_type:
      cite: 6.6.3.1
      says: The amounts on energy are also added up by Resource Type, with Load as one group.
      mark: ercot
      total: energy_amount
      by: resource_type
      report: true
      amount: energy

    given_share:
      cite: 6.6.2.2
      says: A portfolio may give a QSE's Load Ratio Share.
      mark: ercot
      position: {column: load_ratio_share, if_blank: missing, least: 0, most: 1}
    portfolio_share:
      cite: 6.6.2.2
      says: A Load Ratio Share that is not given is the position's Load over the system's.
      mark: ercot
      cases:
        - {when: given(given_share), then: given_share}
        - {when: portfolio_load == 0, then: 0}
        - {when: system_load > 0, then: portfolio_load / system_load}
        - {otherwise: missing}
    other_share:
      cite: 6.6.2.2
      says: All other Load has the share that no portfolio has.
      mark: ercot
      position: {of_load: 1 - sum(portfolio_share)}
    uplift_amount:
      cite: 6.7.6
      says: >-
        Load pays, by Load Ratio Share, whatever the whole market is paid on reserves, however well it is hedged. From
        RTC+B the paragraph is 6.7.3.
      mark: ercot
      cases:
        - {when: given(market_reserve_amount) and market_reserve_amount == 0, then: 0}
        - {when: portfolio_share + other_share == 0, then: 0}
        - {when: market_reserve_amount != 0, then: -market_reserve_amount * (portfolio_share + other_share)}
        - {otherwise: missing}
    adder_uplift:
      cite: 6.7.6
      says: A QSE's amount of uplift is the total over its positions. Below 0 it is paid to the QSE.
      mark: ercot
      total: uplift_amount
      by: qse
      report: true
      amount: uplift
    adder_uplift_by_type:
      cite: 6.7.6
      says: The amounts of uplift are also added up by Resource Type, with Load as one group.
      mark: ercot
      total: uplift_amount
      by: resource_type
      report: true
      amount: uplift

    uplift_unknown:
      cite: 6.7.6
      says: A net amount that leaves out the uplift is labelled.
      mark: ercot
      note:
        when: given(energy_amount) and not given(uplift_amount)
        label: uplift unknown
        text: >-
          A total for the whole market is not known, so the uplift is blank and the net leaves it out. It needs a Load
          Ratio Share or the input `system_load_mw`, and the 60-day disclosure or, before RTC+B, the input
          `system_headroom_mw`.
    interval_is_short:
      cite: 6.6.1.1
      says: Amounts are labelled if their interval lacks more than the seconds before a first SCED run.
      mark: ercot
      note:
        when: covered_time < 14 minutes and energy_amount != 0
        label: short interval
        text: The SCED runs cover only part of an interval, and their means are taken to hold for all 15 minutes.
    share_above_one:
      cite: 6.6.2.2
      says: A replay warns when a portfolio has more Load than the whole system.
      mark: ercot
      note:
        when: sum(portfolio_share) > 1.000001
        text: >-
          The portfolio's Load Ratio Shares add up to more than 1. Check that `load_mwh` is the MWh over each row's
          span, not MW or kWh, and that `system_load_mw` is the whole system's.
    amounts_do_not_balance:
      cite: 6.7.6
      says: A replay warns when the amounts on reserves and their uplift do not balance over a whole market.
      mark: ercot
      note:
        when: >-
          not any(is_disclosed == 0) and count(is_disclosed == 1) > count(given(resource_output))
          and abs(sum(adder_net - adder_on_energy)) >= 0.01 $
        text: >-
          The amounts on reserves and the uplift do not add up to 0 over the disclosure. Either `system_headroom_mw` is
          given and differs from it, or a draft changes those amounts but not `market_reserve_amount`.
examples: examples/amounts.yaml
