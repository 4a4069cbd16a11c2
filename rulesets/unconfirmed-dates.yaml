# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Each note covers the span in which its date is in doubt, on both sides of that date, and only the runs that it
# could affect. When a date is confirmed, delete its note.
format: 1
id: unconfirmed-dates
title: Notes for results that depend on an unconfirmed date
status: parameters
source: The sources of the revisions that each note names
add:
  steps:
    first_day_note:
      cite: NPRR626
      says: >-
        The adder took effect between 22 and 26 June 2015. The result of a run from those days notes that the exact
        day is unconfirmed.
      mark: unconfirmed
      note:
        until: 2015-06-27
        when: true
        text: The day on which the adder began is unconfirmed. It is taken as 2015-06-25, but may be 22 to 26 June.
    early_text_note:
      cite: NPRR626
      says: >-
        The earliest Protocol text that was read is from mid-2020. The result of an earlier run notes that its rules
        are inferred from that text.
      mark: unconfirmed
      note:
        until: 2020-06-10
        when: true
        text: >-
          The rule's text of this time was not read, so it is unconfirmed. It is taken as that of mid-2020, less
          the changes that are known.
    early_offer_limits_note:
      cite: NPRR916
      says: >-
        The earlier forms of the Mitigated Offer Floor and the Mitigated Offer Cap are not modelled. The result of a
        run before 2020 notes that the later forms are used.
      mark: unconfirmed
      note:
        until: 2020-01-01
        when: true
        text: >-
          Gas units' offer floors followed the fuel price until NPRR916 (2019), and WAFP came only with NPRR847
          (after January 2018). The later floors and WAFP are used here.
    early_ruc_floor_note:
      cite: NPRR626
      says: >-
        The earliest evidence of the $1,500 RUC offer floor is from May 2017. The result of an earlier run with a
        RUC-committed Resource notes that the floor is assumed.
      mark: unconfirmed
      note:
        until: 2017-05-01
        when: any(status == 'ONRUC')
        text: The RUC offer floor is unconfirmed before May 2017, and is taken as it was then.
    nprr768_date_note:
      cite: NPRR768
      says: >-
        NPRR768 was still a draft in April 2017, and was in force by July 2020. The result of an earlier run with a DC
        Tie deployment or a Block Load Transfer notes that the date is unconfirmed.
      mark: unconfirmed
      note:
        until: 2020-07-01
        when: any(deployment.kind in ['dc_tie_import', 'dc_tie_export', 'blt_import', 'blt_export'])
        text: >-
          DC Ties and Block Load Transfers count from NPRR768, whose date is unconfirmed: 2018-07-01 is a
          placeholder.
    nprr884_date_note:
      cite: NPRR884
      says: >-
        ERCOT changed its systems at some time in the three days before NPRR884's effective date. The result of a run
        from those days notes this if RUC moved a Combined Cycle Train up.
      mark: unconfirmed
      note:
        from: 2020-05-26
        until: 2020-05-29
        when: any(status == 'ONRUC' and given(qse_hsl))
        text: When ERCOT's systems took up NPRR884 is unconfirmed. It was between 26 and 28 May 2020.
    uri_order_date_note:
      cite: PUCT Project 51617
      says: >-
        The start and end of the Winter Storm Uri order are inferred from the adders that ERCOT published. The result
        of a run from those days notes this if Load was shed.
      mark: unconfirmed
      note:
        from: 2021-02-15
        until: 2021-02-20
        when: any(deployment.kind == 'firm_load_shed')
        text: The times at which the Uri order began and ended are unconfirmed, and are read off ERCOT's adders.
    nprr1148_date_note:
      cite: NPRR1148
      says: >-
        The effective date of NPRR1148 comes from a secondary source. The result of a run in June 2023 notes this if a
        Load Resource was deployed for ECRS.
      mark: unconfirmed
      note:
        from: 2023-06-01
        until: 2023-07-01
        when: any(deployment.kind == 'load_resource' and deployment.service == 'ecrs')
        text: Load Resources that provide ECRS count from NPRR1148, whose date of 2023-06-10 is unconfirmed.
    multiplier_date_note:
      cite: NPRR1058
      says: >-
        The capacity factor multiplier is in the Protocols of December 2020, and not in those of February 2025. The
        result of a run up to then notes that the multiplier's dates are assumed, if a cap is calculated from
        verifiable costs.
      mark: unconfirmed
      note:
        until: 2025-02-02
        when: any(mitigated and given(costs.heat_rate) and not given(moc))
        text: >-
          The dates of the offer cap's capacity factor multiplier are unconfirmed. It is taken to hold from June
          2015, and to end on 2024-08-22.
    contract_caps_date_note:
      cite: NPRR1330
      says: >-
        The offer caps for contracted and RMR Resources are absent from the filings of early 2026, and present in the
        later editions of the Protocols that were read. The result of a run in between notes that the date is assumed,
        if such a Resource is mitigated.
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
      says: >-
        The effective date of NPRR1323, which changes how LMPs are capped, comes from a secondary source. The result
        of a run near that date notes this if the uncapped System Lambda is above VOLL.
      mark: unconfirmed
      note:
        from: 2026-08-01
        until: 2026-11-06
        when: dispatch_run.system_lambda > voll
        text: The way that LMPs are capped changes with NPRR1323, whose date of 2026-08-27 is unconfirmed.
examples:  # synthetic
  - name: A run in June 2015 with a RUC unit and a DC Tie import gets five notes
    case: &grid
      time: 2015-06-26T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - &ruc {name: RUC, status: ONRUC, hsl: 700, lsl: 450, output: 450, offer: [[0, 25]]}
      deployments: [{kind: dc_tie_import, mw: 10}]
    expect:
      notes: [may be 22 to 26 June, text of this time was not read, NPRR916, before May 2017, is a placeholder]
  - name: A DC Tie export gets the note on NPRR768's date
    case: {<<: *grid, deployments: [{kind: dc_tie_export, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: A Block Load Transfer into ERCOT gets the note on NPRR768's date
    case: {<<: *grid, deployments: [{kind: blt_import, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: A Block Load Transfer out of ERCOT gets the note on NPRR768's date
    case: {<<: *grid, deployments: [{kind: blt_export, mw: 10}]}
    expect: {notes: [is a placeholder]}
  - name: A train that RUC moved up, in the days when ERCOT changed its systems, gets the note on NPRR884's date
    case: {<<: *grid, time: 2020-05-27T12:00, resources: [*fleet, {<<: *ruc, qse_hsl: 300}]}
    expect: {notes: [took up NPRR884]}
  - name: Load shed in Winter Storm Uri gets the note on the order's times
    case: {<<: *grid, time: 2021-02-15T22:00, deployments: [{kind: firm_load_shed, mw: 10}]}
    expect: {notes: [the Uri order]}
  - name: A Load Resource deployed for ECRS in June 2023 gets the note on NPRR1148's date
    case: {<<: *grid, time: 2023-06-09T12:00, deployments: [{kind: load_resource, mw: 10, service: ecrs}]}
    expect: {notes: [NPRR1148]}
  - name: An offer cap from a unit's verifiable costs gets the note on the multiplier's dates
    case:
      <<: *grid
      time: 2024-12-01T12:00
      fuel: {fip: 4}
      resources: [{<<: *fleet, mitigated: true, costs: {commercial_operations_date: 2010-05-01, heat_rate: [[0, 10]]}}]
    expect: {notes: [to end on 2024-08-22]}
  - name: A contracted unit in a shortage gets the notes on the dates of the contract caps and NPRR1323
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 10100
      resources: [{<<: *fleet, mitigated: true, contract: transmission, contract_moc: 2500}]
    expect: {notes: [taken as 2026-08-01, NPRR1323]}
  - name: An ordinary run gets none of these notes
    case: {time: 2026-08-12T19:30, gtbd_mw: 5000, resources: [{<<: *fleet, offer: [[0, 5000]]}]}
    expect:
      steps: {early_ruc_floor_note: false, nprr768_date_note: false, nprr884_date_note: false,
              uri_order_date_note: false, nprr1148_date_note: false, multiplier_date_note: false,
              contract_caps_date_note: false, nprr1323_date_note: false}
