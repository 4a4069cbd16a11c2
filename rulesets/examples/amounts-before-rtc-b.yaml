# Synthetic cases for ../amounts-before-rtc-b.yaml. FLEET's offer rises by a cent a MW, so 1,000 MW of ERS add $10.
format: 1
examples:
  - name: Each unit has 100 - 60 = 40 MW of headroom unless it is left out, and one above its HSL has none
    case: &units
      time: 2022-05-26T19:30
      gtbd_mw: 5000
      reserves: {rtorpa: 0}
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]], inputs: {qse: QFLEET}}
        - &unit {name: PLAIN, hsl: 100, lsl: 60, output: 60, offer: [[0, 200]]}
        - {<<: *unit, name: OVER, output: 101}
        - {<<: *unit, name: AT_95, output: 57}
        - {<<: *unit, name: UNDER, output: 56.9}
        - {<<: *unit, name: NUCLEAR, technology: nuclear}
        - {<<: *unit, name: OFF_LINE, status: OFFNS}
        - {<<: *unit, name: TESTING, status: ONTEST}
        - {<<: *unit, name: STOPPING, status: SHUTDOWN}
        - {<<: *unit, name: STARTING, status: STARTUP, as_mw: {nonspin: 0}}
        - {<<: *unit, name: FOR_NONSPIN, status: STARTUP, output: 10, as_mw: {nonspin: 1}}
        - {<<: *unit, name: RMR, rmr: true}
        - {<<: *unit, name: RUC, status: ONRUC}
        - {<<: *unit, name: OPTED_OUT, status: ONRUC, ruc_opt_out: true}
        - {<<: *unit, name: CLEARED, status: ONRUC, inputs: {ruc_keeps_headroom: true}}
        - {<<: *unit, name: TRAIN, status: ONRUC, qse_hsl: 80}
    expect:
      steps.headroom_mw:
        {PLAIN: 40, OVER: 0, AT_95: 43, UNDER: 0, NUCLEAR: 0, OFF_LINE: 0, TESTING: 0, STOPPING: 0, STARTING: 0,
         FOR_NONSPIN: 90, RMR: 0, RUC: 0, OPTED_OUT: 40, CLEARED: 40, TRAIN: 40}
  - name: >-
      A CLR has 50 - 10 = 40 MW. QA's two relay loads have 70 + 10 = 80 MW, cut to 1.5 x 40 = 60 and shared 3 to 1. QB's
      has only its 5 MW, QC's is below its low limit, and QD's share 15 - 5. A load with no RRS has none
    case:
      <<: *units
      resources:
        - *fleet
        - {name: CLR, kind: clr, status: ONCLR, hsl: 100, lsl: 10, output: 50, offer: [[0, 900]]}
        - {name: OLD_CLR, kind: load, status: ONRGL, hsl: 100, lsl: 10, output: 50, as_mw: {rrs: 1}}
        - {name: OLDER_CLR, kind: load, status: ONCLR, hsl: 100, lsl: 10, output: 50}
        - {name: LOW_CLR, kind: clr, status: ONCLR, hsl: 100, lsl: 10, output: 5, offer: [[0, 900]]}
        - &load {name: A1, kind: load, status: ONRL, hsl: 100, lsl: 10, output: 80, as_mw: {rrs: 30}, inputs: {qse: QA}}
        - {<<: *load, name: A2, output: 20, as_mw: {rrs_ufr: 10}}
        - {<<: *load, name: A3, as_mw: {rrs: 0}}
        - {<<: *load, name: A_OUT, status: OUTL}
        - {<<: *load, name: B, output: 15, inputs: {qse: QB}}
        - {<<: *load, name: C, output: 5, inputs: {qse: QC}}
        - {<<: *load, name: D1, output: 5, inputs: {qse: QD}}
        - {<<: *load, name: D2, output: 25, inputs: {qse: QD}}
        - {<<: *load, name: D3, as_mw: {rrs: 0}, inputs: {qse: QD}}
    expect:
      steps.headroom_mw:
        {CLR: 40, OLD_CLR: 40, OLDER_CLR: 40, LOW_CLR: -5, A1: 45, A2: 15, A3: 0, A_OUT: 0, B: 5, C: 0, D1: 5, D2: 5}
  - name: Responsibility is 1 + 2 + 4 + 16 = 23 MW, with no Reg-Down or ECRS, and a CLR's has no Non-Spin
    case: &held
      <<: *units
      resources:
        - *fleet
        - &holder {<<: *unit, name: UNIT, as_mw: &all {regup: 1, rrs: 2, rrs_ffr: 4, ecrs: 8, nonspin: 16, regdn: 32}}
        - {<<: *holder, name: OFF_LINE, status: OFFNS}
        - {<<: *holder, name: RMR, rmr: true}
        - {name: CLR, kind: clr, status: ONCLR, hsl: 100, lsl: 10, output: 50, offer: [[0, 900]], as_mw: *all}
        - {<<: *load, name: LOAD, as_mw: *all}
    expect: {steps.responsibility_mw: {FLEET: 0, UNIT: 23, OFF_LINE: 0, RMR: 0, CLR: 7, LOAD: 23}}
  - name: From NPRR1093, no Load Resource's Non-Spin counts
    case: {<<: *held, time: 2022-05-27T00:00}
    expect: {steps.responsibility_mw: {UNIT: 23, LOAD: 7}}
  - name: From its first day, the 8 MW of ECRS count
    case: {<<: *held, time: 2023-06-10T00:00}
    expect: {steps.responsibility_mw: {UNIT: 31, LOAD: 15}}
  - name: >-
      With a discount of 0.9, FLEET is paid 10 x 0.9 x (5,000 - 1,000) / 4 = $9,000. DEPLOYED has no headroom left for
      its 40 MW of RRS, and is charged $90. Load pays the other $8,910, and nothing once there is no adder
    set: {reserve_discount_factor: 0.9}
    case: &market
      time: 2022-08-12T19:30
      gtbd_mw: 5100
      reserves: {rtorpa: 0}
      resources:
        - {<<: *fleet, as_mw: {regup: 1000}}
        - {name: DEPLOYED, hsl: 100, lsl: 0, output: 100, offer: [[0, 1]], as_mw: {rrs: 40},
           inputs: {qse: QHYDRO, resource_type: HYDRO}}
      deployments: [{kind: ers, mw: 1000}]
    series:
      length: 30 minutes
      changes:
        15 minutes: {deployments: []}
      expect:
        start:
          settlement:
            adder_on_headroom: {QFLEET: -9000, QHYDRO: 90, (load): 0}
            adder_on_headroom_by_type: {HYDRO: 90}
            adder_uplift: {(load): 8910}
            adder_net_by_type: {HYDRO: -160, (load): 21660}  # 90 - 10 x 25, and 10 x 1,275 + 8,910
            headroom_estimated: {FLEET: true, (load): true}
            before_hedges: {FLEET: true}
            share_with_responsibilities: 1
            responsibilities_lacking: {FLEET: false}
        15 minutes: {settlement: {market_reserve_amount: 0, headroom_estimated: {FLEET: false, (load): false}}}
  - name: >-
      A portfolio is paid 10 x (100 - 20) / 4 = $200, and the system's 2,000 MW come to $5,000. FLEET's is labelled,
      since no responsibility is given
    case: {<<: *market, gtbd_mw: 5000, inputs: {system_headroom_mw: 2000}, resources: [*fleet]}
    series:
      length: 15 minutes
      portfolio: [{qse: GENCO, headroom_mw: 100, responsibility_mw: 20, load_mwh: 125}]
      expect:
        start:
          settlement:
            adder_on_headroom: {GENCO: -200}
            market_reserve_amount: -5000
            adder_net: {GENCO: 1550}  # 10 x 125 - 200 + 10% of 5,000
            headroom_estimated: {GENCO: false, (load): false}
            before_hedges: {GENCO: false}
            responsibilities_lacking: {FLEET: true, GENCO: false}
  - name: An uplift that rests on a disclosure with no responsibilities is labelled too
    case: {<<: *market, gtbd_mw: 5000, resources: [*fleet]}
    series:
      length: 15 minutes
      expect:
        start: {settlement.responsibilities_lacking: {(load): true}}
  - name: With neither the disclosure nor the system's headroom, the uplift is not known
    case: *market
    series:
      length: 15 minutes
      disclosure: false
      portfolio: [{qse: RETAIL, load_ratio_share: 0.1}]
      expect:
        start: {settlement: {adder_uplift.status: missing, uplift_unknown: {RETAIL: true}}}
