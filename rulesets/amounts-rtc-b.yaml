# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: amounts-rtc-b
title: What the adders pay and charge each QSE on Ancillary Services, from RTC+B
status: parameters
only_with: service_adder
source: Protocols 6.7.2.2 to 6.7.2.6 and 6.7.3. RTC+B removed the amount on headroom.
add:
  steps:
    award_mw:
      cite: 6.7.2.2
      says: >-
        A Resource's award of each Ancillary Service is the one that is disclosed. If no Resource has any disclosed, it
        is the dispatch run's. A product such as FFR counts as the service that it meets.
      mark: ercot
      value: >-
        with_products(default(service.mw, 0) if any(count(given(service.mw)) > 0) else dispatch_run.award)
  settlement:
    service_adder_earned:
      cite: 6.7.2.2
      says: One MW of an Ancillary Service earns its adder in each SCED run that clears it.
      mark: ercot
      accumulate: default(service_adder, 0)
    interval_service_adder:
      cite: 6.7.2.2
      says: An interval's adder for each Ancillary Service is that of its SCED runs, weighted by time.
      mark: ercot
      value: service_adder_earned / covered_time
    resource_awards_earned:
      cite: 6.7.2.2
      says: A Resource's awards meet their adders run by run.
      mark: ercot
      accumulate: sum(award_mw * default(service_adder, 0)) if any(default(service_adder, 0) != 0) else 0
    resource_award_value:
      cite: 6.7.2.2
      says: The value of a Resource's awards is the mean of that product over the interval.
      mark: ercot
      value: resource_awards_earned / covered_time
    disclosed_award_value:
      cite: 6.7.2.2
      says: The disclosure tells what its Resources were awarded, and not what their QSEs had sold.
      mark: ercot
      position: {of_resource: resource_award_value}
    service_awarded:
      cite: 6.7.2.2
      says: A portfolio gives the mean MW of each Ancillary Service that its Resources were awarded in Real-Time.
      mark: ercot
      position: {column: SERVICE_awarded_mw}
      unit: MW
    service_sold:
      cite: 6.7.2.2
      says: The MW sold of an Ancillary Service are a QSE's Day-Ahead award, its self-arranged MW and its net trades.
      mark: ercot
      position: {column: SERVICE_sold_mw}
      unit: MW
    service_imbalance_value:
      cite: 6.7.2.2
      says: >-
        A portfolio's awards and sales of each Ancillary Service both take the interval's adder, since it gives only
        their means.
      mark: ercot
      value: >-
        sum((service_awarded - service_sold) * default(interval_service_adder, missing)
        if service_awarded != service_sold else 0)
    services_amount:
      cite: 6.7.2.2
      says: >-
        A position is paid each Ancillary Service's adder on what it was awarded, and is charged it on what it had
        sold. Paragraphs 6.7.2.2 to 6.7.2.6 say so for one service each.
      mark: ercot
      value: -(disclosed_award_value + service_imbalance_value) * 15 minutes
    adder_on_services:
      cite: 6.7.2.2
      says: A QSE's amount on Ancillary Services is the total over its positions. Below 0 it is paid to the QSE.
      mark: ercot
      total: services_amount
      by: qse
      report: true
      amount: services
    adder_on_services_by_type:
      cite: 6.7.2.2
      says: The amounts on Ancillary Services are also added up by Resource Type, with Load as one group.
      mark: ercot
      total: services_amount
      by: resource_type
      report: true
      amount: services
    market_reserve_amount:
      cite: 6.7.3
      says: >-
        The uplift recovers the whole market's amount on Ancillary Services. That is 0 if no service has an adder, and
        otherwise only the disclosure tells it.
      mark: ercot
      cases:
        - {when: has_disclosure, then: -sum(resource_award_value) * 15 minutes}
        - {when: highest(abs(interval_service_adder)) == 0, then: 0}
        - {otherwise: missing}
    adder_net:
      cite: 6.7.3
      says: A QSE's net amount is the sum of its three amounts. An uplift that is not known is left out.
      mark: ercot
      value: adder_on_energy + adder_on_services + default(adder_uplift, 0)
      report: true
      amount: net
    adder_net_by_type:
      cite: 6.7.3
      says: A Resource Type's net amount is the sum of its three amounts. An uplift that is not known is left out.
      mark: ercot
      value: adder_on_energy_by_type + adder_on_services_by_type + default(adder_uplift_by_type, 0)
      report: true
      amount: net

    before_hedges:
      cite: 6.7.2.2
      says: Amounts that rest on the disclosure's energy or awards are labelled, because it shows no hedges.
      mark: ercot
      note:
        when: is_disclosed == 1 or has_disclosure and uplift_amount != 0
        label: before hedges
        text: >-
          The disclosure shows no Day-Ahead sales or trades, and no QSE's load, so the amounts count every MW as
          exposed. Services that were sold ahead earn no adder, so the true uplift may be far smaller too.
    time_with_service_adder:
      cite: 6.7.2.2
      says: This is the time in an interval for which an Ancillary Service's adder is known.
      mark: ercot
      accumulate: 1 if given(service_adder) else missing
      unit: minutes
    service_adders_lacking:
      cite: 6.7.2.2
      says: Amounts are labelled if a run lacks the adder of a service that a portfolio holds, or of every service.
      mark: ercot
      note:
        when: >-
          any(service_awarded != service_sold and default(time_with_service_adder, 0) < 0.999 * covered_time)
          or is_disclosed == 1 and default(highest(time_with_service_adder), 0) < 0.999 * covered_time
        label: no service adder
        about: [services, uplift]
        text: >-
          Some runs have no adder for a service, since its cell is blank or it had no demand curve. The amounts on
          services and their uplift leave that out.
examples: examples/amounts-rtc-b.yaml
