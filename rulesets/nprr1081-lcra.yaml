# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1081-lcra
title: LCRA's alternative to NPRR1081, in which headroom no longer earns the adder
status: what-if
extends: nprr1081
source: LCRA's comments of 2021-06-17, as the TAC Report on NPRR1081 sums them up, 2021-06-23
unconfirmed: >-
  None of this is LCRA's or ERCOT's text. The TAC Report says only that LCRA would take the adder out of the Ancillary
  Service imbalance Settlement of Sections 6.7.5 and 6.7.6. The formula is our reading of that.
add:
  steps:
    lcra_note:
      cite: 6.7.5
      says: Every result notes where these rules come from, and that they move no price.
      mark: unconfirmed
      only_with: headroom_price
      note:
        when: true
        text: >-
          nprr1081-lcra is our reading of a one-line summary of LCRA's comments. It moves no price, only the amounts on
          headroom and their uplift, which a replay gives.
    lcra_after_rtc_b_note:
      cite: 6.7.5
      says: The result notes that these rules change nothing once RTC+B has removed the amount on headroom.
      mark: unconfirmed
      only_with: service_adder
      note:
        when: true
        text: nprr1081-lcra changes nothing here, since RTC+B removed the amount on headroom.
replace:
  settlement:
    headroom_price:
      cite: 6.7.5(7)
      says: Headroom does not earn the adder. So no QSE is paid or charged on it, and Load has no uplift to pay.
      mark: unconfirmed
      only_with: headroom_price
      value: 0 $/MWh
examples:  # synthetic
  - name: >-
      At an adder of $30, GENCO keeps 30 x (50 - 120 / 4) = $600 on energy and loses the $600 on its 80 MW of net
      headroom, and RETAIL is spared its uplift of $300
    case: &grid
      time: 2021-08-12T19:30
      gtbd_mw: 5000
      inputs: {system_load_mw: 40000, system_headroom_mw: 2000}
      reserves: {rtorpa: 0}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: ers, mw: 3000}]
    series:
      length: 15 minutes
      portfolio:
        - {qse: GENCO, generation_mwh: 50, sold_mw: 120, headroom_mw: 100, responsibility_mw: 20}
        - {qse: RETAIL, load_mwh: 200, bought_mw: 800}
      expect:
        start:
          adders.energy: 30
          notes: [moves no price]
          settlement.adder_on_headroom: {GENCO: 0}
          settlement.adder_uplift: {RETAIL: 0}
          settlement.adder_net: {GENCO: -600, RETAIL: 0}
  - name: From RTC+B it changes nothing
    with: rtc-b
    case: {<<: *grid, time: 2026-08-12T19:30, inputs: {}, reserves: {}}
    expect: {adders.energy: 30, notes: [changes nothing here]}
