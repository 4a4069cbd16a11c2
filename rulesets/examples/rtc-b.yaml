# Synthetic cases for ../rtc-b.yaml. VOLL is $5,000 and the RUC floor $250.
# FLEET's offer is $20 plus $0.01 per MW, so $70 at 5,000 MW. `&name` marks a part, and `*name` reuses it.
# The demand curve `steep` falls from $1,000 by $10 a MW, so its price tells how many MW were awarded.
format: 1
examples:
  - name: With no demand curves, HASL holds reserves back, and there is no reserve adder
    case:
      time: &time 2026-01-15T18:00
      gtbd_mw: 5000
      reserves: {rtorpa: 25}
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: CHEAP, hsl: 500, hasl: 100, lsl: 0, output: 0, offer: [[0, 10]]}
    expect:
      prices.energy: 69  # FLEET gives 5,000 - 100 MW
      notes: [services are not co-optimised, the case's reserves are not used]
      steps.rtswcap: 2000

  - name: A Resource's status decides which Ancillary Services it may be awarded
    case: &grid
      time: *time
      gtbd_mw: 5000
      resources:
        - *fleet
        - &idle {name: OFF, status: OFF, hsl: 100, lsl: 0, output: 0, offer: [[0, 200]]}
        - {<<: *idle, name: OUT, status: OUT}
        - {<<: *idle, name: OFFNS, status: OFFNS}
        - {<<: *idle, name: OFFQS, status: OFFQS}
        - {<<: *idle, name: ONSC, status: ONSC}
        - {<<: *idle, name: ONTEST, status: ONTEST}
        - {<<: *idle, name: ONHOLD, status: ONHOLD}
        - {<<: *idle, name: STARTUP, status: STARTUP}
        - {<<: *idle, name: SHUTDOWN, status: SHUTDOWN}
    expect:
      steps.regup: [FLEET]
      steps.regdn: [FLEET]
      steps.rrs: [FLEET, ONSC]
      steps.rrs_ffr: [FLEET, ONSC]
      steps.rrs_ufr: [FLEET, ONSC]
      steps.ecrs: [FLEET, OFFQS, ONSC]
      steps.nonspin: [FLEET, OFF, OFFNS, OFFQS]

  - name: >-
      Regulation uses ramp for 5/7 of its MW, so 50 MW of up ramp support 70 MW, and 35 MW of down ramp support 49 MW
    case:
      <<: *grid
      demand_curves: {regup: &steep [[0, 1000], [100, 0]], regdn: *steep}
      resources:
        - *fleet
        - {name: UP, hsl: 300, lsl: 0, output: 0, ramp_up: 10, offer: [[0, 200]],
           as_capability: {regup: 100}, as_offers: &any [{mw: 1000, regup: 1, regdn: 1, rrs: 1, rrs_ffr: 1, rrs_ufr: 1,
                                                          ecrs: 1, nonspin: 1}]}
        - {name: DOWN, hsl: 300, lsl: 0, output: 300, ramp_down: 7, offer: [[0, 0]],
           as_capability: {regdn: 100}, as_offers: *any}
    expect:
      dispatch.mcpc: {regup: 300, regdn: 510}
      adders: {energy: 0, regup: 0, regdn: 0}
      notes: []

  - name: A battery's spare 10 MWh support an award of 10 MWh divided by the service's duration, in both runs
    case:
      <<: *grid
      deployments: &ers [{kind: ers, mw: 100}]
      demand_curves: {regup: *steep, regdn: *steep, rrs: *steep, ecrs: *steep, nonspin: *steep}
      resources:
        - *fleet
        - &battery {name: REGUP, kind: esr, hsl: 100, lsl: 0, output: 0, offer: [[0, 200]], as_offers: *any,
                    soc: {mwh: 15, min_mwh: 5, max_mwh: 100}, as_capability: {regup: 100}}
        - {<<: *battery, name: PFR, as_capability: {rrs: 100}}
        - {<<: *battery, name: FFR, as_capability: {rrs_ffr: 100}, soc: {mwh: 2, min_mwh: 0, max_mwh: 100}}
        - {<<: *battery, name: UFR, as_capability: {rrs_ufr: 100}}
        - {<<: *battery, name: ECRS, as_capability: {ecrs: 100}}
        - {<<: *battery, name: NONSPIN, as_capability: {nonspin: 100}}
        - {<<: *battery, name: REGDN, as_capability: {regdn: 100}, hsl: 0, lsl: -100, offer: [[0, 0]],
           soc: {mwh: 91.5, min_mwh: 0, max_mwh: 100}}
        - {<<: *battery, name: FULL, as_capability: {}, lsl: -100, soc: {mwh: 100, min_mwh: 0, max_mwh: 100}}
    expect:
      dispatch: &backed
        base_points.FULL: 0
        mcpc:
          regup: 800  # 10 / 0.5 = 20 MW
          regdn: 800  # 8.5 MWh of room / 0.85 / 0.5 = 20 MW
          rrs: 520  # 10 / 0.5 + 2 / 0.25 + 10 / 0.5 = 48 MW
          ecrs: 900  # 10 / 1 = 10 MW
          nonspin: 975  # 10 / 4 = 2.5 MW
      pricing: *backed

  - name: >-
      Reserve awards are not limited by ramp, and reach a load's LSL (60 - 10 = 50 MW) and a unit's HSL (130 - 100 =
      30 MW)
    case:
      <<: *grid
      deployments: *ers
      demand_curves: {nonspin: *steep, ecrs: *steep}
      resources:
        - *fleet
        - {name: LOAD, kind: load, hsl: 100, lsl: 10, output: 60, as_capability: {nonspin: 100}, as_offers: *any}
        - {name: STUCK, hsl: 130, lsl: 0, output: 100, ramp_up: 0, ramp_down: 0, offer: [[0, 10]],
           as_capability: {ecrs: 100}, as_offers: *any}
    expect:
      dispatch.mcpc: {nonspin: 500, ecrs: 700}
      pricing.mcpc: {nonspin: 500, ecrs: 700}

  - name: FFR is limited to 450 MW, where a demand curve that falls $1 per MW is at $550
    case:
      <<: *grid
      demand_curves: {rrs: [[0, 1000], [1000, 0]]}
      resources:
        - *fleet
        - &load {name: FFR, kind: load, hsl: 800, lsl: 0, output: 800, as_capability: {rrs_ffr: 800}, as_offers: *any}
    expect: {dispatch.mcpc.rrs: 550}

  - name: FFR and UFR may meet 60% of RRS, and loads 50% of ECRS; a generator adds 10 MW to each
    case:
      <<: *grid
      demand_curves: {rrs: *steep, ecrs: [[0, 1000], [200, 0]]}
      resources:
        - {<<: *fleet, as_capability: {rrs: 10, ecrs: 10}, as_offers: *any}
        - {<<: *load, as_capability: {rrs_ffr: 40, rrs_ufr: 40, ecrs: 200}}
    expect:
      dispatch.mcpc: {rrs: 300, ecrs: 450}  # 1,000 - 10 x 70, and 1,000 - 5 x 110
      steps.demand_mw: {rrs: 100, ecrs: 200, regup: 0}

  - name: A shortage costs 5,000 + 2,000 + 4,052.01, but lambda and the MCPC are capped at VOLL
    case:
      <<: *grid
      gtbd_mw: 10100
      demand_curves: &scarce {rrs: [[100, 8000]]}
      resources: [*fleet]
    expect:
      steps.dispatch_run.system_lambda: 11052.01
      prices: {energy: 5000, rrs: 5000}

  - name: The pricing run's shortage is capped at VOLL too, so the adders are 5,000 - 70 and 5,000 - 1
    case: &short_without_ers
      <<: *grid
      demand_curves: *scarce
      deployments: [{kind: ers, mw: 5100}]
      resources: [{<<: *fleet, as_capability: {rrs: 500}, as_offers: *any}]
    expect:
      adders: {energy: 4930, rrs: 4999}
  - name: With the pricing run read as uncapped, the adders are 11,052.01 - 70 and 8,000 - 1
    set: {uncapped_pricing_run: true}
    case: *short_without_ers
    expect:
      adders: {energy: 10982.01, rrs: 7999}

  - name: >-
      Without the RUC unit's 100 MW of energy and 50 MW of RRS, FLEET provides 150 MW of RRS, whose price rises from
      $5 to $250
    case:
      <<: *grid
      gtbd_mw: 4950
      demand_curves: {rrs: [[0, 1000], [200, 0]]}
      resources:
        - {<<: *fleet, hsl: 5100, as_capability: {rrs: 500}, as_offers: [{mw: 500, rrs: 5}]}
        - {name: RUC, status: ONRUC, hsl: 300, lsl: 100, output: 100, offer: [[0, 400]],
           as_capability: {rrs: 50}, as_offers: [{mw: 50, rrs: 100}]}
    expect:
      adders: {rrs: 245, energy: 246}  # lambda goes from 68.50 to 69.50 and the $245 that FLEET forgoes
      prices.rrs: 250
      steps.penalty_offer.RUC: 11052.01

  - name: A train that RUC moved up keeps its QSE's 20 MW of RRS, and the penalty price starts above 300 MW
    case:
      <<: *grid
      demand_curves: {rrs: *steep}
      resources:
        - *fleet
        - {name: TRAIN, status: ONRUC, qse_hsl: 300, hsl: 700, lsl: 450, output: 450, offer: [[0, 90]],
           as_capability: {rrs: 50}, qse_as_capability: {rrs: 20}, as_offers: *any}
    expect:
      adders: {energy: 1.50, rrs: 300}  # 150 MW more from FLEET, and 30 MW less of RRS
      steps.penalty_offer.TRAIN: [[299, 90], [300, 11052.01]]

  - name: A RUC unit that is still needed sets the price at its $250 floor, up from FLEET's $65 at 4,500 MW
    case: &needed
      <<: *grid
      resources:
        - {<<: *fleet, hsl: 4800}
        - {name: RUC, status: ONRUC, hsl: 800, lsl: 500, output: 500, offer: [[0, 90]]}
    expect: {adders.energy: 185}
  - name: >-
      With the penalty price kept in the second step, the RUC unit sets the price at VOLL, so the adder is 5,000 - 65
    set: {ruc_penalty_in_step_two: true}
    case: *needed
    expect: {adders.energy: 4935}

  - name: An ESR keeps the limit that its Base Point is at, 5 x 1 MW from its output, and the other widens to 60 x 1 MW
    case:
      <<: *grid
      deployments: *ers
      resources:
        - *fleet
        - &slow {name: SELLING, kind: esr, hsl: 100, lsl: -100, output: 0, ramp_up: 1, ramp_down: 1, offer: [[0, -300]]}
        - {<<: *slow, name: BUYING, offer: [[0, 200]]}
        - {<<: *slow, name: GENERATOR, kind: generator, lsl: 0}
        - {<<: *slow, name: TEST, status: ONTEST}
        - {<<: *slow, name: HOLD, status: ONHOLD}
    expect:
      steps.widened_esrs: [SELLING, BUYING]
      steps.pricing_hdl: {SELLING: 5, BUYING: 60, GENERATOR: 60}
      steps.pricing_ldl: {SELLING: -60, BUYING: -5}
      steps.pricing_floored_offer: {SELLING: -250, BUYING: 200}

  - name: >-
      Removing an export frees capacity for RRS, whose price falls from $500 to FLEET's offer, but no adder is
      negative
    case:
      <<: *grid
      gtbd_mw: 9950
      demand_curves: {rrs: *steep}
      deployments: [{kind: dc_tie_export, mw: 500}]
      resources: [{<<: *fleet, as_capability: {rrs: 500}, as_offers: *any}]
    expect: {dispatch.mcpc.rrs: 500, pricing.mcpc.rrs: 1, adders.rrs: 0, adders.energy: 0}

  - name: Load shed raises the energy price by 5,000 - 70, and the RRS price to its demand curve's peak, by 1,000 - 1
    case:
      <<: *grid
      eea_level: 3
      demand_curves: {rrs: *steep}
      deployments: [{kind: firm_load_shed, mw: 500}]
      resources: [{<<: *fleet, as_capability: {rrs: 500}, as_offers: *any}]
    expect:
      pricing: null
      adders: {energy: 4930, rrs: 999}

  - name: >-
      A RUC unit's $10 RRS offer is raised to $250, all its ECRS is offered at its highest price of $400, and its
      Non-Spin at $250
    case: &ruc_services
      <<: *grid
      demand_curves: {rrs: &fifty [[50, 1000]], ecrs: *fifty, nonspin: *fifty}
      resources:
        - *fleet
        - &ruc_holder {name: RUC, status: ONRUC, hsl: 300, lsl: 100, output: 100, offer: [[0, 40]],
                       as_capability: &three {rrs: 60, ecrs: 60, nonspin: 60},
                       as_offers: [{mw: 200, rrs: 10, ecrs: 20}, {mw: 1, ecrs: 400}]}
    expect:
      dispatch.mcpc: &floored {rrs: 250, ecrs: 400, nonspin: 250}
      steps.ruc_service_mw: {RUC: 300, FLEET: missing}
  - name: The RUC unit provides 60 MW of RRS at 1,000 - 600 = $400 in the dispatch run, and none in the pricing run
    case: {<<: *ruc_services, demand_curves: {rrs: *steep}}
    expect: {dispatch.mcpc.rrs: 400, pricing.mcpc.rrs: 1000}
  - name: A train that RUC moved up keeps its raised Ancillary Service Offers in the pricing run
    case: {<<: *ruc_services, resources: [*fleet, {<<: *ruc_holder, offer: [[0, 200]], qse_hsl: 280, qse_as_capability: *three}]}
    expect: {pricing.mcpc: *floored}
  - name: A unit that opted out keeps its own offers
    case: {<<: *ruc_services, resources: [*fleet, {<<: *ruc_holder, ruc_opt_out: true, offer: [[0, 200]]}]}
    expect: {dispatch.mcpc: {rrs: 10, ecrs: 20, nonspin: 1000}}

  - name: Lambda is 11,052.01 - 5,000 above VOLL, so every LMP falls by that much; the line's Shadow Price is $3,500
    case:
      <<: *grid
      gtbd_mw: 10400
      deployments: *ers
      resources: [*fleet, {name: REMOTE, hsl: 100, lsl: 100, output: 100, offer: [[0, 30]]}]
      constraints:
        - {name: LINE, competitive: true, limit_mw: 950, flow_mw: 1000, max_shadow_price: 3500, shift_factors: {REMOTE: 1}}
    expect:
      dispatch: &capped {lmp: {FLEET: 11052.01, REMOTE: 7552.01}, capped_lmp: {FLEET: 5000, REMOTE: 1500}}
      pricing: *capped
      settlement_point_prices: {FLEET: 5000, REMOTE: 1500}
  - name: With lambda below VOLL, no LMP is capped
    case: {<<: *grid, deployments: *ers, resources: [*fleet]}
    expect: {dispatch.capped_lmp.FLEET: 70, pricing.capped_lmp.FLEET: 71}

  - name: >-
      During Load shed before NPRR1311, RRS goes to its demand curve's peak of $7,000, and a note says that practice
      differed
    case:
      time: 2026-01-15T12:00
      gtbd_mw: 50
      eea_level: 3
      demand_curves: {rrs: [[100, 7000]]}
      resources: [{name: UNIT, hsl: 100, lsl: 0, output: 50, offer: [[0, 70]]}]
      deployments: [{kind: firm_load_shed, mw: 10}]
    expect: {prices.rrs: 7000, notes: [Practice differed]}
