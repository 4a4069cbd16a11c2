# Synthetic cases for ../amounts.yaml. FLEET's offer rises by a cent a MW, so 1,000 MW of ERS add $10.
format: 1
examples:
  - name: >-
      The adder is $10 for 5 minutes and $40 for 10, so RTRDP is $30. GENCO is paid 30 x (50 - 120 / 4) = $600 on
      energy. RETAIL bought all its 200 MWh, but pays 2% of the market's 30 x 2,000 / 4 = $15,000 on headroom
    case: &grid
      time: 2022-08-12T19:30
      gtbd_mw: 5000
      inputs: {system_load_mw: 40000, system_headroom_mw: 2000}
      reserves: {rtorpa: 0}
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]],
                  inputs: {qse: QFLEET, resource_type: CCGT90}}
      deployments: [{kind: ers, mw: 1000}]
    series:
      length: 15 minutes
      portfolio:
        - {qse: GENCO, generation_mwh: 50, sold_mw: 120, headroom_mw: 100, responsibility_mw: 20}
        - {qse: RETAIL, load_mwh: 200, bought_mw: 800}
      changes:
        5 minutes: {deployments: [{kind: ers, mw: 4000}]}
      expect:
        start:
          settlement:
            interval_adder: 30
            adder_on_energy: {GENCO: -600, RETAIL: 0, QFLEET: -37500, (load): 294000}  # 30 x (10,000 - 200) for load
            adder_uplift: {GENCO: 0, RETAIL: 300, (load): 14700}
            adder_net: {GENCO: -1200, RETAIL: 300}
            uplift_unknown: {RETAIL: false}
            share_above_one: false
            amounts_do_not_balance: false
  - name: >-
      From the disclosure alone, FLEET is paid 10 x 5,000 / 4 = $12,500 on energy and as much on headroom, and Load pays
      both. What Load Resources consume is Load's, not their QSE's
    case: &market
      <<: *grid
      inputs: {}
      resources:
        - *fleet
        - {name: MILL, kind: load, status: ONRL, hsl: 90, lsl: 0, output: 80, inputs: {qse: QMILL}}
        - {name: PUMP, kind: clr, status: ONCLR, hsl: 10, lsl: 10, output: 10, offer: [[0, 900]], inputs: {qse: QMILL}}
    series:
      length: 15 minutes
      expect:
        start:
          settlement:
            adder_on_energy: {QFLEET: -12500, QMILL: 0, (load): 12500}
            adder_on_energy_by_type: {CCGT90: -12500, (load): 12500}
            adder_uplift_by_type: {CCGT90: 0, (load): 12500}
            amounts_do_not_balance: false
  - name: >-
      A portfolio takes the place of the QSE that it names, which is then paid 10 x 100 = $1,000. A share of 10% that is
      given wins over 500 / 1,250, and pays $1,250 of the disclosure's total
    case: *market
    series:
      length: 15 minutes
      portfolio:
        - {qse: QFLEET, generation_mwh: 100}
        - {qse: RETAIL, load_mwh: 500, load_ratio_share: 0.1}
      expect:
        start:
          settlement:
            adder_on_energy: {QFLEET: -1000, RETAIL: 5000, (load): 7500}
            adder_on_energy_by_type: {(portfolio): 4000}
            adder_uplift: {RETAIL: 1250, (load): 11250}
  - name: >-
      At an LMP of -$255 and a reserve adder of $5, an adder of $10 lifts the price from -$250 to -$240. At -$260 it
      lifts it only from the floor of -$251 to -$245, so 25 MWh earn $150. A point with no price takes the whole adder
    case:
      time: 2022-08-12T19:30
      gtbd_mw: 5100
      reserves: {rtorpa: 5}
      resources:
        - *fleet
        - {name: WEST, hsl: 200, lsl: 100, output: 100, offer: [[0, 10]], inputs: {qse: QWEST}}
      constraints:
        - {name: EXPORT, competitive: true, limit_mw: 50, flow_mw: 100, max_shadow_price: 325, shift_factors: {WEST: 1}}
      deployments: [{kind: ers, mw: 1000}]
    series:
      length: 30 minutes
      changes:
        15 minutes: {constraints: {EXPORT: {max_shadow_price: 330}}}
      portfolio:
        - {qse: NEAR, settlement_point: WEST, generation_mwh: 25}
        - {qse: FAR, settlement_point: ELSEWHERE, generation_mwh: 25}
      expect:
        start: {settlement.adder_on_energy: {QWEST: -250, NEAR: -250}}
        15 minutes: {settlement.adder_on_energy: {QWEST: -150, NEAR: -150, FAR: -250}}
  - name: With no system Load there is no share, so the net is the 10 x 200 = $2,000 on energy alone
    case: {<<: *grid, inputs: {system_headroom_mw: 2000}}
    series:
      disclosure: false
      length: 30 minutes
      portfolio: [{qse: RETAIL, load_mwh: 200}]
      changes:
        15 minutes: {deployments: []}
      expect:
        start: {settlement: {adder_net: {RETAIL: 2000}, adder_net.status: missing, uplift_unknown: {RETAIL: true}}}
        15 minutes: {settlement: {adder_uplift: {RETAIL: 0}, adder_net.status: ok, uplift_unknown: {RETAIL: false}}}
  - name: A portfolio's 1,251 MWh are more than the system's 1,250
    case: *market
    series:
      length: 15 minutes
      portfolio: [{qse: RETAIL, load_mwh: 1251}]
      expect:
        start: {settlement.share_above_one: true}
  - name: >-
      The system's headroom is given as 4,999.9958 MW, where FLEET has 5,000, so the market is just over a cent out of
      balance
    case: {<<: *market, inputs: {system_headroom_mw: 4999.9958}}
    series:
      length: 15 minutes
      expect:
        start: {settlement.amounts_do_not_balance: true}
  - name: >-
      A QSE with no Load pays no uplift, so its net of 10 x 50 = $500 is whole even if the market's total is not known
    case: *market
    series:
      length: 15 minutes
      disclosure: false
      portfolio: [{qse: GENCO, generation_mwh: 50}]
      expect:
        start: {settlement: {adder_net: {GENCO: -500}, adder_net.status: ok, uplift_unknown: {GENCO: false}}}
  - name: Runs that cover 13 minutes still pay FLEET 10 x 5,000 / 4 = $12,500 on energy, with a label
    case: *market
    series:
      start: 2022-08-12T19:32
      length: 27 minutes
      expect:
        start: {settlement: {adder_on_energy: {QFLEET: -12500}, interval_is_short: {FLEET: true, MILL: false}}}
        15 minutes: {settlement.interval_is_short: {FLEET: false}}
