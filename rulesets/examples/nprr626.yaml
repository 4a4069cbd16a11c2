# Synthetic cases for ../nprr626.yaml. In August 2020, VOLL is $9,000 and the RUC floor $1,500.
# FLEET's offer is $20 plus $0.01 per MW, so $70 at 5,000 MW. `&name` marks a part, and `*name` reuses it.
format: 1
examples:
  - name: With nothing deployed there is no pricing run, and energy costs 20 + 50 = $70
    case: &grid
      time: 2020-08-14T16:00
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
    expect:
      pricing: null
      reserve_adder: 0
      adders.energy: 0
      prices.energy: 70
      notes: [the reserve adder is taken as 0]
      steps.settlement_price_floor: -251

  # Each Resource's status, limits and offer, as SCED receives them
  - name: Every listed status is accepted, and is either On-Line or Off-Line
    case:
      <<: *grid
      resources:
        - *fleet
        - &idle {name: OFF, status: OFF, hsl: 100, lsl: 0, output: 0, offer: [[0, 200]]}
        - {<<: *idle, name: OUT, status: OUT}
        - {<<: *idle, name: OUTL, status: OUTL}
        - {<<: *idle, name: OFFNS, status: OFFNS, deployed_for: nonspin}
        - {<<: *idle, name: EMR, status: EMR}
        - {<<: *idle, name: EMRSWGR, status: EMRSWGR}
        - {<<: *idle, name: DRRS, status: DRRS, deployed_for: drrs}
        - {<<: *idle, name: ONRUC, status: ONRUC}
        - {<<: *idle, name: ONOPTOUT, status: ONOPTOUT}
        - {<<: *idle, name: ONOS, status: ONOS}
        - {<<: *idle, name: ONEMR, status: ONEMR}
        - {<<: *idle, name: ONSC, status: ONSC}
        - {<<: *idle, name: ONTEST, status: ONTEST}
        - {<<: *idle, name: ONHOLD, status: ONHOLD}
        - {<<: *idle, name: STARTUP, status: STARTUP}
        - {<<: *idle, name: SHUTDOWN, status: SHUTDOWN}
        - {<<: *idle, name: OFFQS, status: OFFQS}
        - {<<: *idle, name: ONL, status: ONL}
        - {<<: *idle, name: ONREG, status: ONREG}
        - {<<: *idle, name: ONOSREG, status: ONOSREG}
        - {<<: *idle, name: ONDSR, status: ONDSR}
        - {<<: *idle, name: ONDSRREG, status: ONDSRREG}
        - {<<: *idle, name: ONRR, status: ONRR}
        - {<<: *idle, name: ONECRS, status: ONECRS}
        - {<<: *idle, name: ONFFRRRS, status: ONFFRRRS}
        - {<<: *idle, name: ONFFRRRSL, status: ONFFRRRSL}
        - {<<: *idle, name: FRRSUP, status: FRRSUP}
        - {<<: *idle, name: FRRSDN, status: FRRSDN}
        - {<<: *idle, name: ONRGL, status: ONRGL}
        - {<<: *idle, name: ONCLR, status: ONCLR}
        - {<<: *idle, name: ONRL, status: ONRL}
        - {<<: *idle, name: ONECL, status: ONECL}
    expect:
      steps.online: [FLEET, ONRUC, ONOPTOUT, ONOS, ONEMR, ONSC, ONTEST, ONHOLD, STARTUP, SHUTDOWN, OFFQS, ONL,
                     ONREG, ONOSREG, ONDSR, ONDSRREG, ONRR, ONECRS, ONFFRRRS, ONFFRRRSL, FRRSUP, FRRSDN, ONRGL,
                     ONCLR, ONRL, ONECL]

  - name: An unknown status is refused
    case: {<<: *grid, resources: [*fleet, {<<: *idle, name: ODD, status: ONWARD}]}
    refused: do not know its status

  - name: From ERCOT's files, an unknown status holds a unit at its Base Point, or else its output
    case:
      <<: *grid
      hold_unknown_statuses: true
      resources:
        - *fleet
        - {<<: *idle, name: PUBLISHED, status: ONWARD, output: 30, base_point: 40}
        - {<<: *idle, name: UNPUBLISHED, status: ONWARD, output: 30}
    expect:
      dispatch.base_points: {PUBLISHED: 40, UNPUBLISHED: 30}
      notes: [is held at its Base Point]

  - name: A unit that was brought On-Line for Reg-Up is refused
    case: {<<: *grid, resources: [{<<: *fleet, deployed_for: regup}]}
    refused: the service that it was deployed for

  - name: >-
      HDL and LDL are five minutes of ramp from output, 300 + 5 x 10 = 350 and 300 - 5 x 4 = 280, within HASL and LASL
    case:
      <<: *grid
      resources:
        - *fleet
        - &free {name: NO_RAMP, hsl: 500, lsl: 100, output: 300, offer: [[0, 200]]}
        - &ramped {<<: *free, name: RAMPED, ramp_up: 10, ramp_down: 4}
        - {<<: *ramped, name: RESERVES, hasl: 320, lasl: 290}
        - {<<: *ramped, name: CLR, kind: clr}  # swapped: 300 + 5 x 4 and 300 - 5 x 10
        - {<<: *free, name: PUBLISHED, hdl: 330, ldl: 260}  # implies 30 / 5 = 6 up and 40 / 5 = 8 down
        - {<<: *free, name: CROSSED, hdl: 290, ldl: 310}
        - {name: LOAD, kind: load, hsl: 500, lsl: 0, output: 300}
    expect:
      steps.dispatch_hdl: {NO_RAMP: 500, RAMPED: 350, RESERVES: 320, CLR: 320, PUBLISHED: 330, CROSSED: 290, LOAD: 0}
      steps.dispatch_ldl: {NO_RAMP: 100, RAMPED: 280, RESERVES: 290, CLR: 250, PUBLISHED: 260, CROSSED: 290, LOAD: 0}
      steps.rate_toward_hdl: {PUBLISHED: 6, CROSSED: 0}
      steps.rate_toward_ldl: {PUBLISHED: 8, CROSSED: 0}
      steps.withdraws: [CLR, LOAD]
      steps.dispatched_output: {CLR: 300, LOAD: 0}

  - name: Where SCED awards reserves itself, the limits are HSL and LSL
    with: rtc-b
    case:
      <<: *grid
      demand_curves: {rrs: [[100, 50]]}
      resources: [*fleet, {<<: *free, hasl: 320, lasl: 290}]
    expect: {steps.dispatch_hdl.NO_RAMP: 500, steps.dispatch_ldl.NO_RAMP: 100}

  - name: A status can fix the Base Point, such as 300 + 5 x 10 = 350 while starting
    case:
      <<: *grid
      resources:
        - *fleet
        - {<<: *ramped, name: OFF, status: OFF}
        - {<<: *ramped, name: TEST, status: ONTEST, hdl: 400, ldl: 200}
        - {<<: *ramped, name: STARTING, status: STARTUP}
        - {<<: *ramped, name: STOPPING, status: SHUTDOWN}  # 300 - 5 x 4
        - {<<: *ramped, name: NEARLY_OFF, status: SHUTDOWN, output: 10}
        - {<<: *free, name: STARTING_NO_RAMP, status: STARTUP}
        - {<<: *free, name: STOPPING_NO_RAMP, status: SHUTDOWN}
        - {<<: *ramped, name: HOLD, status: ONHOLD}
        - {<<: *ramped, name: CONDENSER, status: ONSC}
        - {<<: *ramped, name: ESR_HOLD, status: ONHOLD, kind: esr, lsl: -100}
    expect:
      steps.dispatch_hdl: &fixed {OFF: 0, TEST: 300, STARTING: 350, STOPPING: 280, NEARLY_OFF: 0, STARTING_NO_RAMP: 300,
                                  STOPPING_NO_RAMP: 300, HOLD: 300, CONDENSER: 300, ESR_HOLD: 0}
      steps.dispatch_ldl: *fixed

  # The Mitigated Offer Cap
  - name: Each kind of Resource gets its own offer cap, with gas at $4 plus a $0.50 adder and oil at $20
    set: &unmultiplied {capacity_factor_multiplier_applies: false}
    case:
      <<: *grid
      fuel: {fip: 4, fop: 20}
      resources:
        - *fleet
        - &capped {name: GIVEN, mitigated: true, hsl: 70, lsl: 0, output: 0, offer: [[0, 1000]], moc: [[0, 80]]}
        - &costed {name: NEW, mitigated: true, hsl: 70, lsl: 0, output: 0, offer: [[0, 1000]],
                   costs: &new {commercial_operations_date: 2004-01-02}}
        - {<<: *costed, name: OLD, costs: {commercial_operations_date: 2004-01-01}}
        - {<<: *costed, name: EFFICIENT, costs: {<<: *new, heat_rate: [[0, 7]], om: 2}}
        - {<<: *costed, name: SLOPED, costs: {<<: *new, heat_rate: [[0, 14], [70, 16]], om: 5}}
        - {<<: *costed, name: OWN_ADDER, costs: {<<: *new, heat_rate: [[0, 20]], fuel_adder: 1}}
        - {<<: *costed, name: MIXED, costs: &mixed {<<: *new, heat_rate: [[0, 10]], oil_pct: 20, solid_pct: 30}}
        - {<<: *costed, name: MIXED_PROXY, offer_is_proxy: true, costs: *mixed}
        - {<<: *costed, name: LITTLE_OIL, offer_is_proxy: true, costs: {<<: *new, heat_rate: [[0, 20]], oil_pct: 0.5}}
        - {<<: *costed, name: HYDRO, technology: hydro}
        - {<<: *capped, name: CONTRACTED, contract: capacity_insufficiency}
        - {<<: *capped, name: ESR, kind: esr, contract: capacity_insufficiency}
        - {<<: *capped, name: CLR, kind: clr}
    expect:
      steps.offer_cap:
        FLEET: missing
        GIVEN: 80
        NEW: 58  # 14.5 x 4
        OLD: 42  # 10.5 x 4
        EFFICIENT: 58  # its own 7 x 4.5 + 2 is less
        SLOPED: [[0, 68], [70, 77]]  # 14 x 4.5 + 5, and 16 x 4.5 + 5
        OWN_ADDER: 100  # 20 x (4 + 1)
        MIXED: 62.50  # 10 x (0.5 x 4.5 + 0.2 x 20)
        MIXED_PROXY: 68.50  # and 10 x 0.3 x (1.50 + 0.50)
        LITTLE_OIL: 91.55  # 20 x (0.995 x 4.5 + 0.005 x 20)
        HYDRO: 9000
        CONTRACTED: 9001
        ESR: 9000
        CLR: missing
      steps.esr_moc_left_out: [ESR]
      notes: [follows today's formula, its `moc` is not used]

  - name: A WAFP qualifies above 4 + 1 + 0.50, and raises the cap from 14.5 x 4 = $58
    set: *unmultiplied
    case:
      <<: *grid
      fuel: {fip: 4}
      resources:
        - *fleet
        - {<<: *costed, name: AT_THRESHOLD, costs: {<<: *new, wafp: 5.50}}
        - {<<: *costed, name: ABOVE, costs: {<<: *new, wafp: 5.52}}
        - {<<: *costed, name: OWN_RATE, costs: {<<: *new, wafp: 10, heat_rate: [[0, 20]]}}
        - {<<: *costed, name: TENTH, costs: {<<: *new, wafp: 10, wafp_purchased_pct: 10}}
        - {<<: *costed, name: TOO_LITTLE, costs: {<<: *new, wafp: 10, wafp_purchased_pct: 9.9}}
        - {<<: *costed, name: PROXY, offer_is_proxy: true, costs: {<<: *new, wafp: 10}}
        - {<<: *costed, name: CONTRACT, costs: &contract {<<: *new, wafp: 10, wafp_basis: contract, wafp_purchased_pct: 0}}
        - {<<: *costed, name: CONTRACT_PROXY, offer_is_proxy: true, costs: *contract}
    expect:
      # 14.5 x 5.52 = 80.04; 20 x 10 = 200; 14.5 x 10 = 145
      steps.offer_cap: {AT_THRESHOLD: 58, ABOVE: 80.04, OWN_RATE: 200, TENTH: 145, TOO_LITTLE: 58, PROXY: 145,
                        CONTRACT: 145, CONTRACT_PROXY: 58}
      steps.wafp_left_out: [AT_THRESHOLD, TOO_LITTLE, CONTRACT_PROXY]

  - name: >-
      A quick-start unit's O&M rises by (1,505 + 0.9 x 100 x 5.5) / (0.75 x 70 x 2) = 19.05, so its cap is 12.5 x 5.5
      + 20.55 = $89.30
    case: &quick_start
      <<: *grid
      time: 2024-08-22T00:00
      fuel: {fip: 5}
      resources:
        - *fleet
        - <<: *costed
          name: QUICK
          costs: &quick {<<: *new, heat_rate: [[0, 10]], om: 1.5, oil_pct: 0,
                         quick_start: &start {start_om: 1505, start_fuel: 100, heat_rate_gap: 2.5}}
        - {<<: *costed, name: FOUR_HOURS, costs: {<<: *quick, quick_start: {<<: *start, run_hours: 4}}}
    expect:
      steps.offer_cap: {QUICK: 89.30, FOUR_HOURS: 79.77}  # 68.75 + 1.5 + 2,000 / 210
      steps.capacity_factor_lacking: []
  - name: Before 2024-08-22, with no capacity factor given, the quick-start unit's $89.30 is multiplied by 1.10
    case: {<<: *quick_start, time: 2024-08-21T23:59:59}
    expect: {steps.offer_cap.QUICK: 98.23, notes: [takes the least capacity factor multiplier]}

  - name: >-
      The capacity factor multiplier scales a verifiable cost of 20 x 4.5 + 10 = $100, but not the generic 14.5 x 4 =
      $58
    case:
      <<: *grid
      fuel: {fip: 4}
      resources:
        - *fleet
        - {<<: *costed, name: GENERIC, costs: {<<: *new, heat_rate: [[0, 1]], capacity_factor_pct: 0}}
        - {<<: *costed, name: NOT_GIVEN, costs: &hundred {<<: *new, heat_rate: [[0, 20]], om: 10}}
        - {<<: *costed, name: HYDRO, technology: hydro, costs: *hundred}
        - {<<: *costed, name: AT_50, costs: {<<: *hundred, capacity_factor_pct: 50}}
        - {<<: *costed, name: UNDER_50, costs: {<<: *hundred, capacity_factor_pct: 49.99}}
        - {<<: *costed, name: AT_30, costs: {<<: *hundred, capacity_factor_pct: 30}}
        - {<<: *costed, name: UNDER_30, costs: {<<: *hundred, capacity_factor_pct: 29.99}}
        - {<<: *costed, name: AT_20, costs: {<<: *hundred, capacity_factor_pct: 20}}
        - {<<: *costed, name: UNDER_20, costs: {<<: *hundred, capacity_factor_pct: 19.99}}
        - {<<: *costed, name: AT_10, costs: {<<: *hundred, capacity_factor_pct: 10}}
        - {<<: *costed, name: UNDER_10, costs: {<<: *hundred, capacity_factor_pct: 9.99}}
        - {<<: *costed, name: AT_5, costs: {<<: *hundred, capacity_factor_pct: 5}}
        - {<<: *costed, name: UNDER_5, costs: {<<: *hundred, capacity_factor_pct: 4.99}}
        - {<<: *costed, name: AT_1, costs: {<<: *hundred, capacity_factor_pct: 1}}
        - {<<: *costed, name: UNDER_1, costs: {<<: *hundred, capacity_factor_pct: 0.99}}
    expect:
      steps.offer_cap: {GENERIC: 58, NOT_GIVEN: 110, AT_50: 110, UNDER_50: 115, AT_30: 115, UNDER_30: 120, AT_20: 120,
                        UNDER_20: 125, AT_10: 125, UNDER_10: 130, AT_5: 130, UNDER_5: 140, AT_1: 140, UNDER_1: 150}
      steps.capacity_factor_lacking: [NOT_GIVEN]

  - name: A cap that the case gives gets no note about the later formula
    case: {<<: *grid, resources: [*fleet, *capped]}
    expect: {steps.later_cap_formula: false}
  - name: An ESR's cap comes from the later formula even if the case gives one, so it gets the note
    case: {<<: *grid, resources: [*fleet, {<<: *capped, kind: esr}]}
    expect: {steps.later_cap_formula: true}
  - name: A mitigated generator with no cap, contract or costs is refused
    case: {<<: *grid, resources: [{<<: *fleet, mitigated: true}]}
    refused: nothing gives its Mitigated Offer Cap
  - name: A cost-based cap with no gas price is refused
    case: {<<: *grid, resources: [*fleet, *costed]}
    refused: lacks a fuel price
  - name: A cost-based cap for a unit that burns oil is refused with no oil price
    case: {<<: *grid, fuel: {fip: 4}, resources: [*fleet, {<<: *costed, costs: *mixed}]}
    refused: lacks a fuel price

  # The two steps of SCED
  - name: Offers of -$300 are raised to each technology's floor, in both runs
    case:
      <<: *grid
      deployments: &ers [{kind: ers, mw: 100}]
      resources:
        - *fleet
        - &eager {name: OTHER, hsl: 10, lsl: 0, output: 0, offer: [[0, -300]]}
        - {<<: *eager, name: NUCLEAR, technology: nuclear}
        - {<<: *eager, name: HYDRO, technology: hydro}
        - {<<: *eager, name: ESR, kind: esr}
        - {<<: *eager, name: WIND, technology: wind}
        - {<<: *eager, name: COAL, technology: coal}
        - {<<: *eager, name: CC, technology: combined_cycle}
        - {<<: *eager, name: STEAM, technology: gas_steam}
        - {<<: *eager, name: CT, technology: combustion_turbine}
        - {<<: *eager, name: CLR, kind: clr}
    expect:
      steps.dispatch_mitigated_offer: &floors {OTHER: -50, NUCLEAR: -250, HYDRO: -250, ESR: -250, WIND: -100, COAL: -20,
                                               CC: -20, STEAM: -20, CT: -20, CLR: -300}
      steps.pricing_mitigated_offer: *floors

  - name: >-
      LOCAL relieves a line with 50 / 0.5 = 100 MW at its $100 cap, so FLEET produces 4,900 MW, or 5,000 MW with ERS
      added
    set: {rtswcap: 100}
    case:
      <<: *grid
      deployments: *ers
      constraints:
        - {name: LINE, competitive: false, limit_mw: 950, flow_mw: 1000, max_shadow_price: 3500, shift_factors: {LOCAL: -0.5}}
      resources:
        - *fleet
        - {<<: *capped, name: LOCAL, hsl: 300, moc: [[0, 100]]}
        - {<<: *capped, name: CHEAP, hdl: 0, ldl: 0, moc: [[0, 50], [70, 60]]}
        - &battery {name: ESR, kind: esr, mitigated: true, hsl: 100, lsl: -100, output: 0, hdl: 0, ldl: 0,
                    offer: [[-100, 30], [0, 30], [0, 400]]}
        - {<<: *battery, name: KEEN_ESR, offer: [[-100, 150], [0, 150], [0, 400]]}
        - {<<: *battery, name: NO_CHARGING, lsl: 0, offer: [[0, 400]]}
    expect:
      steps.dispatch_step_one.lmp.LOCAL: 70
      dispatch: {system_lambda: 69, lmp.LOCAL: 100}
      pricing: {system_lambda: 70, lmp.LOCAL: 100}
      steps.dispatch_mitigated_offer:
        CHEAP: 70.50  # its reference LMP and 0.01 x 50
        <<: &batteries {ESR: [[-50, 30], [50, 100]], KEEN_ESR: [[-50, 150], [50, 150]], NO_CHARGING: 100}
      steps.pricing_mitigated_offer: {<<: *batteries, CHEAP: 71.50}

  - name: A shortfall of 12 MW is priced on the $400 step of the penalty curve
    case: {<<: *grid, gtbd_mw: 10012}
    expect:
      dispatch.system_lambda: 400
      steps.shortage_price: [[0, 250], [4.9, 250], [5, 300], [9.9, 300], [10, 400], [19.9, 400], [20, 500], [29.9, 500],
                             [30, 1000], [39.9, 1000], [40, 2250], [49.9, 2250], [50, 4500], [99.9, 4500], [100, 6000],
                             [149.9, 6000], [150, 7500], [199.9, 7500], [200, 9001]]
  - name: With VOLL at $2,000, no step of the penalty curve is above $2,001
    set: {voll: 2000}
    case: {<<: *grid, gtbd_mw: 10060}
    expect: {dispatch.system_lambda: 2001}
  - name: A surplus of generation is priced at -$250
    case: {<<: *grid, resources: [{<<: *fleet, lsl: 5100}]}
    expect: {dispatch.system_lambda: -250}

  # The reserve adder
  - name: >-
      Reserves one and two standard deviations above the minimum are worth 8,930 / 2 x (0.158655 + 0.022750) =
      $809.975
    # (3,207 - 2,000 - 500) / 707 = 1, and (5,000 - 2,000 - 1,000) / 1,000 = 2
    case: {<<: *grid, reserves: {rtolcap: 3207, rtoffcap: 1793, mu: 1000, sigma: 1000}}
    expect: {reserve_adder: 809.975, prices.energy: 879.975, notes: []}
  - name: At the minimum of 2,000 MW a shortfall is certain, and reserves are worth 9,000 - 70
    case: {<<: *grid, reserves: {rtolcap: 2000, rtoffcap: 0, mu: 1000, sigma: 1000}}
    expect: {reserve_adder: 8930, steps.online_shortfall_chance: 1, steps.total_shortfall_chance: 1}
  - name: Before the ORDC floors apply, ample reserves give a reserve adder of 0
    case: {<<: *grid, reserves: &ample {rtolcap: 6500, rtoffcap: 0, mu: 0, sigma: 100}}
    expect: {reserve_adder: 0}
  - name: The reserve adder's floor is $20 with reserves of up to 6,500 MW
    set: &floors_apply {ordc_floors_apply: true}
    case: {<<: *grid, reserves: *ample}
    expect: {reserve_adder: 20}
  - name: The reserve adder's floor is $10 with reserves just above 6,500 MW
    set: *floors_apply
    case: {<<: *grid, reserves: {<<: *ample, rtolcap: 6501}}
    expect: {reserve_adder: 10}
  - name: The reserve adder's floor is $10 with reserves of up to 7,000 MW
    set: *floors_apply
    case: {<<: *grid, reserves: {<<: *ample, rtolcap: 7000}}
    expect: {reserve_adder: 10}
  - name: The reserve adder has no floor with reserves above 7,000 MW
    set: *floors_apply
    case: {<<: *grid, reserves: {<<: *ample, rtolcap: 7001}}
    expect: {reserve_adder: 0}
  - name: The reserve adder's floor is limited to VOLL minus lambda, 75 - 70 = $5
    set: {<<: *floors_apply, voll: 75}
    case: {<<: *grid, reserves: *ample}
    expect: {reserve_adder: 5}

  # The pricing run: limits
  - name: >-
      The RUC unit is relaxed from its 500 MW LSL to 0, so FLEET rises 500 MW and $5; the unit that opted out is not
      relaxed
    case:
      <<: *grid
      resources:
        - *fleet
        - &ruc {name: RUC, status: ONRUC, hsl: 800, lsl: 500, output: 500, offer: [[0, 90], [600, 90], [600, 1600]]}
        - {<<: *ruc, name: OPTED_OUT, ruc_opt_out: true}
    expect:
      active_categories: [ruc]
      adders.energy: 5
      steps.market_offer: {RUC: [[100, 1500], [700, 1600]], OPTED_OUT: [[100, 90]]}
      steps.pricing_ldl: {RUC: 0, OPTED_OUT: 500}
      steps.widened: [FLEET]

  - name: A train that RUC moved up falls only to its QSE's 300 MW, so FLEET rises 150 MW and $1.50
    case:
      <<: *grid
      resources:
        - *fleet
        - {name: TRAIN, status: ONRUC, qse_hsl: 300, hsl: 700, lsl: 450, output: 450, offer: [[0, 90]]}
    expect:
      adders.energy: 1.50
      steps.market_offer.TRAIN: [[299, 90], [300, 1500]]

  - name: RMR and contracted units are each relaxed by 100 MW, which adds $2; an Off-Line RMR unit does not count
    case:
      <<: *grid
      resources:
        - *fleet
        - {<<: *free, name: RMR, rmr: true}
        - {<<: *free, name: CONTRACTED, contract: capacity_insufficiency}
        - {<<: *free, name: OFF, rmr: true, status: OFF}
    expect: {adders.energy: 2, steps.relaxed: [RMR, CONTRACTED]}

  - name: >-
      Limits widen to an hour of ramp, 300 + 60 x 2 = 420 and 300 - 60 x 1 = 240, even where the Base Point is at a
      limit
    case: &widening
      <<: *grid
      deployments: *ers
      resources:
        - *fleet
        - &slow {<<: *free, name: SLOW, ramp_up: 2, ramp_down: 1}
        - {<<: *slow, name: SLOW_ESR, kind: esr}
        - {<<: *slow, name: SLOW_CLR, kind: clr}  # swapped: 300 + 60 x 1 and 300 - 60 x 2
        - {<<: *ramped, name: FAST, hasl: 480, lasl: 120}
        - {<<: *slow, name: AT_95, output: 95}
        - {<<: *slow, name: UNDER_95, output: 94.9}
        - {<<: *slow, name: TEST, status: ONTEST}
        - {<<: *slow, name: STARTING, status: STARTUP}
        - {<<: *slow, name: STOPPING, status: SHUTDOWN}
        - {<<: *slow, name: OFF, status: OFF}
        - {<<: *slow, name: ESR_TEST, kind: esr, status: ONTEST}
        - {<<: *slow, name: ESR_HOLD, kind: esr, status: ONHOLD}
        - {<<: *slow, name: CLR_HOLD, kind: clr, status: ONHOLD}
    expect:
      steps.widened: [FLEET, SLOW, SLOW_ESR, SLOW_CLR, FAST, AT_95, CLR_HOLD]
      steps.pricing_hdl: {SLOW: 420, SLOW_ESR: 420, SLOW_CLR: 360, FAST: 480, UNDER_95: 104.9, TEST: 300}
      steps.pricing_ldl: {SLOW: 240, SLOW_ESR: 240, SLOW_CLR: 180, FAST: 120, UNDER_95: 100, TEST: 300}

  - name: On the other reading, a CLR's limits widen as a generator's do, to 420 and 240 MW
    set: {clr_ramps_as_generator: true}
    case: *widening
    expect:
      steps.pricing_hdl: {SLOW: 420, SLOW_CLR: 420}
      steps.pricing_ldl: {SLOW: 240, SLOW_CLR: 240}

  - name: As the text is written, widening lowers an HDL of 520 MW to the HSL, and raises an LDL of 96 MW to the LSL
    case: &outside
      <<: *grid
      deployments: *ers
      resources: [*fleet, *slow, {<<: *free, name: OUTSIDE, hdl: 520, ldl: 96}]
    expect: {steps.pricing_hdl.OUTSIDE: 500, steps.pricing_ldl.OUTSIDE: 100}
  - name: On the other reading, the HDL of 520 MW and the LDL of 96 MW are kept, and other limits still widen
    set: {widening_never_narrows: true}
    case: *outside
    expect: {steps.pricing_hdl: {OUTSIDE: 520, SLOW: 420}, steps.pricing_ldl: {OUTSIDE: 96, SLOW: 240}}

  - name: A Base Point within 0.01 MW of a limit, here 295 or 310 MW, is at that limit
    case:
      <<: *grid
      resources:
        - *fleet
        - {<<: *slow, name: DEAR}
        - {<<: *slow, name: CHEAP, offer: [[0, 10]]}
        - {<<: *slow, name: LOW, base_point: 295.01}
        - {<<: *slow, name: NOT_LOW, base_point: 295.0105}
        - {<<: *slow, name: HIGH, base_point: 309.99}
        - {<<: *slow, name: NOT_HIGH, base_point: 309.9895}
    expect: {steps.sits_on_ldl: [DEAR, LOW], steps.sits_on_hdl: [CHEAP, HIGH]}

  # The pricing run: GTBD
  - name: Load Resources count as 100 x 4 / 10 MW while ramping, plus 30 MW not yet restored, so 70 MW add $0.70
    case:
      <<: *grid
      deployments:
        - {kind: load_resource, mw: 100, service: nonspin, start: 2020-08-14T15:56}
        - {kind: load_resource, mw: 100, recall: 2020-08-14T15:50, unrestored_mw: 30}
        - {kind: load_resource, mw: 100, recall: 2020-08-14T15:50}
    expect: {steps.load_resource: [40, 30, 0], adders.energy: 0.70}
  - name: Unrestored MW still count after more than 24 hours, so 30 + 0.5 MW add $0.305, and the older one has a note
    case:
      <<: *grid
      deployments:
        - {kind: load_resource, mw: 100, recall: 2020-08-13T16:00, unrestored_mw: 30}
        - {kind: load_resource, mw: 100, recall: 2020-08-13T15:59, unrestored_mw: 0.5}
        - {kind: load_resource, mw: 100, recall: 2020-08-13T15:59, unrestored_mw: 0}
    expect:
      adders.energy: 0.305
      steps.long_unrestored_note: [false, true, false]
      notes: [still counts over 24 hours after the recall]
  - name: A Load Resource that the rules do not count is left out
    with: nprr1093
    case: {<<: *grid, deployments: [{kind: load_resource, mw: 100, service: ecrs}]}
    expect: {active_categories: [], notes: [100 MW of load_resource is not counted]}
  - name: >-
      Of 1,000 MW of Load Resources, FLEET covers 220 and a shortfall 30, so their bid curve supplies 750 at 300 +
      0.75 x 400 = $600
    case: {<<: *grid, gtbd_mw: 9780, deployments: [{kind: load_resource, mw: 1000}]}
    expect: {pricing.system_lambda: 600}
  - name: 1.5 hours into a 4.5-hour restoration, ERS counts as 300 x 2 / 3 = 200 MW, which adds $2
    case: {<<: *grid, deployments: [{kind: ers, mw: 300, recall: 2020-08-14T14:30}]}
    expect: {gtbd_adjustment_mw: 200, adders.energy: 2, prices.energy: 72}
  - name: In an EEA, imports are added to GTBD and exports subtracted, 1,250 + 300 - 1,400 - 20 = 130 MW
    case: &ties
      <<: *grid
      eea_level: 1
      deployments:
        - {kind: dc_tie_import, mw: 2000}
        - {kind: blt_import, mw: 300}
        - {kind: dc_tie_export, mw: 1400}
        - {kind: blt_export, mw: 20}
    expect: {gtbd_adjustment_mw: 130, adders.energy: 1.30}
  - name: Outside an EEA only the exports count, and the fall in lambda of 1,420 x $0.01 gives no adder
    case: {<<: *ties, eea_level: 0}
    expect: {gtbd_adjustment_mw: -1420, pricing.system_lambda: 55.80, adders.energy: 0}

  # The adder
  - name: A $40 rise in lambda is limited to the room under VOLL, 9,000 - 70 - 8,900 = $30
    case: {<<: *grid, reserves: {rtorpa: 8900}, deployments: [{kind: ers, mw: 4000}]}
    expect: {adders.energy: 30, prices.energy: 9000}
  - name: A lambda of $9,001 leaves no room under VOLL for either adder
    case: &short {<<: *grid, gtbd_mw: 10300, reserves: {rtorpa: 25}, deployments: *ers}
    expect: {dispatch.system_lambda: 9001, reserve_adder: 0, steps.room_under_voll: 0, adders.energy: 0}
  - name: As the text is written, the room under VOLL is 9,000 - 9,001, so the adder is -$1
    set: {negative_adders: true}
    case: *short
    expect: {adders.energy: -1}

  # Values that a case gives directly
  - name: A given HDL of 5,050 MW is kept, though ten minutes at 10 MW a minute would reach 5,100 MW
    set: {sced_interval: 10}
    case: {<<: *grid, resources: [{<<: *fleet, hdl: 5050, ramp_up: 10}]}
    expect: {steps.dispatch_hdl: {FLEET: 5050}, notes: [The change to sced_interval is not measured]}
  - name: ERCOT's curve for a RUC unit is already at $1,500, so a floor of $75 does not lower it
    set: {ruc_offer_floor: 75}
    case:
      <<: *grid
      resources: [*fleet, {name: RUC, status: ONRUC, hsl: 100, lsl: 0, output: 0, base_point: 0, offer: [[0, 1500]]}]
    expect: {steps.market_offer.RUC: 1500, notes: [The change to ruc_offer_floor is not measured, applies to RUC]}
  - name: A given offer cap of $80 is kept, whatever solid fuel costs
    set: {solid_fuel_price: 3}
    case: {<<: *grid, resources: [*fleet, *capped]}
    expect: {steps.offer_cap.GIVEN: 80, notes: [The change to solid_fuel_price is not measured]}
  - name: A given reserve adder of $25 is kept, whatever the minimum contingency level
    set: {minimum_contingency_level: 3000}
    case: {<<: *grid, reserves: {rtorpa: 25}}
    expect: {reserve_adder: 25, notes: [The change to minimum_contingency_level is not measured]}
