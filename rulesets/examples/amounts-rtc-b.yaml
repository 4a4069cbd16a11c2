# Synthetic cases for ../amounts-rtc-b.yaml. In Load shed each service's price rises to VOLL, so RRS has an adder of
# 5,000 - 10 = $4,990, and energy one of 5,000 - 70 = $4,930.
format: 1
examples:
  - name: >-
      Load is shed for the last 5 minutes, in which BATTERY holds 30 + 30 MW of RRS and FFR. It is paid 60 x 4,990 / 12
      = $24,950, whatever it held before. SELLER was awarded 12 MW less than it had sold, and is charged $4,990
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      demand_curves: {rrs: [[100, 1000]]}
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]],
                  as_capability: {rrs: 500}, as_offers: [{mw: 500, rrs: 10}], inputs: {qse: QFLEET}}
        - {name: BATTERY, hsl: 0, lsl: 0, output: 0, offer: [[0, 900]], as_mw: {rrs: 5},
           inputs: {qse: QSTORE, resource_type: ESR}}
    series:
      length: 30 minutes
      portfolio:
        - {qse: SELLER, rrs_awarded_mw: 8, rrs_sold_mw: 20}
        - {qse: RETAIL, load_ratio_share: 0.2}
      changes:
        10 minutes:
          eea_level: 3
          deployments: &shed [{kind: firm_load_shed, mw: 1000}]
          resources: {BATTERY: {as_mw: {rrs: 30, rrs_ffr: 30}}}
        15 minutes: {deployments: []}
      expect:
        start:
          settlement:
            adder_on_services: {QSTORE: -24950, QFLEET: 0, SELLER: 4990}
            adder_on_services_by_type: {ESR: -24950}
            adder_uplift: {RETAIL: 4990, (load): 19960}
            adder_net: {QSTORE: -24950, SELLER: 4990, RETAIL: 4990}
            service_adders_lacking: {SELLER: false, BATTERY: false}
            time_with_service_adder: {rrs: 15}
            before_hedges: {SELLER: false, RETAIL: true}
        15 minutes: {settlement: {adder_net: {QSTORE: 0, SELLER: 0, RETAIL: 0}}}
  - name: >-
      With no award disclosed, FLEET is paid for the dispatch run's 100 MW: 100 x 4,990 / 4 = $124,750. Load pays that,
      and 1,250 x 4,930 = $6,162,500 on energy
    case: {<<: *grid, eea_level: 3, deployments: *shed, resources: [*fleet]}
    series:
      length: 15 minutes
      expect:
        start:
          settlement:
            adder_on_services: {QFLEET: -124750}
            adder_net_by_type: {(load): 6287250, (Load Resource or no type): -6287250}
  - name: >-
      With no disclosure, the market's total is not known while a service has an adder, so RETAIL's net is only its
      10 x 4,930 = $49,300 on energy
    case: {<<: *grid, eea_level: 3, deployments: *shed}
    series:
      length: 30 minutes
      disclosure: false
      portfolio: [{qse: RETAIL, load_mwh: 10, load_ratio_share: 0.2}]
      changes:
        15 minutes: {deployments: []}
      expect:
        start: {settlement: {adder_net: {RETAIL: 49300}, adder_net.status: missing, uplift_unknown: {RETAIL: true}}}
        15 minutes: {settlement: {market_reserve_amount: 0, adder_net.status: ok}}
  - name: With no demand curves no service is cleared, so SELLER's $0 on its RRS is labelled
    case: {<<: *grid, demand_curves: {}, deployments: [{kind: ers, mw: 1000}]}
    series:
      length: 15 minutes
      portfolio: [{qse: SELLER, rrs_sold_mw: 20}, {qse: RETAIL, load_mwh: 1}]
      expect:
        start:
          settlement:
            adder_on_services: {SELLER: 0, QSTORE: 0}
            service_adders_lacking: {BATTERY: true, SELLER: true, RETAIL: false}
