# A congested, co-optimised grid has a battery, RUC, ERS and deployments that pending revisions count.
# Synthetic. An export limit holds back western wind, and a mitigated peaker relieves a line into the coast.
#   rdpa explain example:grid
#   rdpa compare example:grid in-force +grey-box+nprr1307
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 52000
eea_level: 1
fuel: {fip: 3.2}
demand_curves:
  regup: [[0, 5000], [400, 5000]]
  regdn: [[0, 5000], [350, 5000]]
  rrs: [[0, 5000], [2000, 5000], [2400, 50]]
  ecrs: [[0, 5000], [800, 1000], [1500, 15]]
  nonspin: [[0, 1000], [1000, 100], [2500, 0]]
resources:
  - {name: NUCLEAR, technology: nuclear, hsl: 5000, lsl: 5000, output: 5000, offer: [[0, -10]]}
  - {name: WEST_WIND, technology: wind, hsl: 11000, lsl: 0, output: 9000, offer: [[0, -25], [11000, -3]]}
  - {name: SOLAR, technology: solar, hsl: 2500, lsl: 0, output: 2500, offer: [[0, 0]]}
  - name: COAL
    technology: coal
    hsl: 10000
    lsl: 4000
    output: 9600
    ramp_up: 60
    ramp_down: 60
    offer: [[4000, 19], [10000, 34]]
    as_capability: {regdn: 300, rrs: 400}
    as_offers: [{mw: 400, rrs: 6}, {mw: 300, regdn: 2}]
  - name: COMBINED_CYCLE
    technology: combined_cycle
    hsl: 22000
    lsl: 9000
    output: 20000
    ramp_up: 400
    ramp_down: 400
    offer: [[9000, 22], [18000, 38], [22000, 78]]
    as_capability: {regup: 300, regdn: 400, rrs: 800, ecrs: 800, nonspin: 1000}
    as_offers: [{mw: 2000, regup: 9, rrs: 7, ecrs: 5, nonspin: 2}, {mw: 400, regdn: 4}]
  - name: GAS_STEAM
    technology: gas_steam
    hsl: 4000
    lsl: 900
    output: 2000
    ramp_up: 15
    ramp_down: 15
    offer: [[900, 70], [4000, 132]]
    as_capability: {nonspin: 450}
    as_offers: [{mw: 450, nonspin: 3}]
  - name: TURBINES
    technology: combustion_turbine
    hsl: 6000
    lsl: 500
    output: 1500
    offer: [[500, 55], [4500, 135], [6000, 600]]
    as_capability: {ecrs: 1000, nonspin: 2000}
    as_offers: [{mw: 2500, ecrs: 8, nonspin: 4}]
  - name: COAST_PEAKER
    technology: combustion_turbine
    hsl: 900
    lsl: 0
    output: 200
    offer: [[0, 700]]
    mitigated: true
    moc: [[0, 110], [900, 155]]
  - {name: RUC_STEAM, technology: gas_steam, status: ONRUC, hsl: 900, lsl: 350, output: 350, offer: [[0, 95]]}
  - {name: NONSPIN_UNIT, deployed_for: nonspin, hsl: 300, lsl: 150, output: 150, offer: [[0, 180]]}
  - name: BATTERY
    kind: esr
    hsl: 3000
    lsl: -3000
    output: 800
    offer: [[-3000, 15], [0, 30], [0, 50], [3000, 140]]
    soc: {mwh: 2400, min_mwh: 300, max_mwh: 4500}
    as_capability: {regup: 400, regdn: 400, rrs: 1200, ecrs: 600}
    as_offers: [{mw: 1800, regup: 5, rrs: 3, ecrs: 6}, {mw: 400, regdn: 3}]
  - {name: DATA_CENTER, kind: clr, hsl: 600, lsl: 100, output: 600, offer: [[100, 200], [600, 75]]}
  - name: INDUSTRIAL_LOAD
    kind: load
    status: ONL
    hsl: 900
    lsl: 0
    output: 900
    as_capability: {rrs_ufr: 900}
    as_offers: [{mw: 900, rrs_ufr: 1}]
constraints:
  - name: WEST_EXPORT
    competitive: true
    limit_mw: 8500
    flow_mw: 8100
    max_shadow_price: 5251
    shift_factors: {WEST_WIND: 0.8, SOLAR: 0.3, DATA_CENTER: 0.3}
  - name: INTO_COAST
    competitive: false
    limit_mw: 2000
    flow_mw: 2100
    max_shadow_price: 3500
    shift_factors: {COAST_PEAKER: -0.4, COAL: 0.05, BATTERY: -0.05}
deployments:
  - {kind: ers, mw: 400}
  - {kind: dc_tie_import, tie: EAST, mw: 200}
  - {kind: vecl, mw: 300, start: 2026-08-12T19:10:00-05:00}
  - {kind: precontingency_load_shed, mw: 250, plan: mitigation_plan}
