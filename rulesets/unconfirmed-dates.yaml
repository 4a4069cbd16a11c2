# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Each note covers the span in which its date is in doubt, on both sides of that date, and only the runs that it
# could affect. When a date is confirmed, delete its note.
format: 1
id: unconfirmed-dates
title: Notes for results that rest on a date which is not confirmed
status: parameters
source: The sources of the revisions that each note names
add:
  steps:
    first_day_note:
      cite: NPRR626
      says: The adder began between 22 and 26 June 2015.
      mark: unconfirmed
      note:
        until: 2015-06-27
        when: true
        text: The day on which the adder began is unconfirmed. It is taken as 2015-06-25, but may be 22 to 26 June.
    early_text_note:
      cite: NPRR626
      says: The earliest text that was read is later than these runs.
      mark: unconfirmed
      note:
        until: 2020-06-10
        when: true
        text: >-
          The rule's text of this time was not read, so it is unconfirmed. It is taken as that of mid-2020, less
          the changes that are known.
    early_offer_limits_note:
      cite: NPRR916
      says: Two earlier forms of the offer floor and cap are not modelled.
      mark: unconfirmed
      note:
        until: 2020-01-01
        when: true
        text: >-
          Gas units' offer floors followed the fuel price until NPRR916 (2019), and WAFP came only with NPRR847
          (after January 2018). The later floors and WAFP are used here.
    early_ruc_floor_note:
      cite: NPRR626
      says: The RUC floor of $1,500 is first seen in May 2017.
      mark: unconfirmed
      note:
        until: 2017-05-01
        when: any(status == 'ONRUC')
        text: The RUC offer floor is unconfirmed before May 2017, and is taken as it was then.
    nprr768_date_note:
      cite: NPRR768
      says: NPRR768 was still a draft in April 2017, and was in force by July 2020.
      mark: unconfirmed
      note:
        until: 2020-07-01
        when: any(deployment.kind in ['dc_tie_import', 'dc_tie_export', 'blt_import', 'blt_export'])
        text: >-
          DC Ties and Block Load Transfers count from NPRR768, whose date is unconfirmed: 2018-07-01 is a
          placeholder.
    nprr884_date_note:
      cite: NPRR884
      says: ERCOT changed its systems in the three days before NPRR884's date.
      mark: unconfirmed
      note:
        from: 2020-05-26
        until: 2020-05-29
        when: any(status == 'ONRUC' and given(qse_hsl))
        text: When ERCOT's systems took up NPRR884 is unconfirmed. It was between 26 and 28 May 2020.
    uri_order_date_note:
      cite: PUCT Project 51617
      says: The times of the Winter Storm Uri order are read off the adders that ERCOT published.
      mark: unconfirmed
      note:
        from: 2021-02-15
        until: 2021-02-20
        when: any(deployment.kind == 'firm_load_shed')
        text: The times at which the Uri order began and ended are unconfirmed, and are read off ERCOT's adders.
    nprr1148_date_note:
      cite: NPRR1148
      says: The date of NPRR1148 is second-hand.
      mark: unconfirmed
      note:
        from: 2023-06-01
        until: 2023-07-01
        when: any(deployment.kind == 'load_resource' and deployment.service == 'ecrs')
        text: Load Resources that provide ECRS count from NPRR1148, whose date of 2023-06-10 is unconfirmed.
    multiplier_date_note:
      cite: NPRR1058
      says: The capacity factor multiplier was read only in December 2020, and was gone by February 2025.
      mark: unconfirmed
      note:
        until: 2025-02-02
        when: any(mitigated and given(costs.heat_rate) and not given(moc))
        text: >-
          The dates of the offer cap's capacity factor multiplier are unconfirmed. It is taken to hold from June
          2015, and to end on 2024-08-22.
    contract_caps_date_note:
      cite: NPRR1330
      says: The caps for contracted and RMR units are not in the filings of early 2026, and are in the editions read.
      mark: unconfirmed
      note:
        from: 2025-12-05
        until: 2026-11-07
        when: any(mitigated and (contract == 'transmission' or is_rmr))
        text: >-
          The date of the offer caps for contracted and RMR units is unconfirmed. It is taken as 2026-08-01, but
          may be earlier.
    nprr1323_date_note:
      cite: NPRR1323
      says: The date of the later cap on LMPs is second-hand.
      mark: unconfirmed
      note:
        from: 2026-08-01
        until: 2026-11-06
        when: dispatch_run.system_lambda > voll
        text: The way that LMPs are capped changes with NPRR1323, whose date of 2026-08-27 is unconfirmed.
examples:  # synthetic
  - name: A run of 2015 with a RUC unit and a DC Tie rests on five
    case: &grid
      time: 2015-06-26T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &ruc {name: RUC, status: ONRUC, hsl: 700, lsl: 450, output: 450, offer: [[0, 25]]}
      deployments: [{kind: dc_tie_import, mw: 10}]
    expect:
      notes: [may be 22 to 26 June, text of this time was not read, NPRR916, before May 2017, is a placeholder]
  - name: So does a DC Tie export
    case: {<<: *grid, deployments: [{kind: dc_tie_export, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: And a transfer in
    case: {<<: *grid, deployments: [{kind: blt_import, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: And a transfer out
    case: {<<: *grid, deployments: [{kind: blt_export, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: A train, as the systems changed
    case: {<<: *grid, time: 2020-05-27T12:00, resources: [*fleet, {<<: *ruc, qse_hsl: 300}]}
    expect: {notes: [took up NPRR884]}
  - name: Load shed in Winter Storm Uri
    case: {<<: *grid, time: 2021-02-15T22:00, deployments: [{kind: firm_load_shed, mw: 10}]}
    expect: {notes: [the Uri order]}
  - name: ECRS in its first month
    case: {<<: *grid, time: 2023-06-09T12:00, deployments: [{kind: load_resource, mw: 10, service: ecrs}]}
    expect: {notes: [NPRR1148]}
  - name: A cap from a unit's own costs
    case:
      <<: *grid
      time: 2024-12-01T12:00
      fuel: {fip: 4}
      resources: [{<<: *fleet, mitigated: true, costs: {commercial_operations_date: 2010-05-01, heat_rate: [[0, 10]]}}]
    expect: {notes: [to end on 2024-08-22]}
  - name: A contracted unit, in a shortage
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 10100
      resources: [{<<: *fleet, mitigated: true, contract: transmission, contract_moc: 2500}]
    expect: {notes: [taken as 2026-08-01, NPRR1323]}
  - name: A plain run rests on none
    case: {time: 2026-08-12T19:30, gtbd_mw: 5000, resources: [{<<: *fleet, offer: [[0, 5000]]}]}
    expect:
      steps: {early_ruc_floor_note: false, nprr768_date_note: false, nprr884_date_note: false,
              uri_order_date_note: false, nprr1148_date_note: false, multiplier_date_note: false,
              contract_caps_date_note: false, nprr1323_date_note: false}
