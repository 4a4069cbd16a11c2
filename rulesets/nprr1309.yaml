# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: nprr1309
title: DRRS is a sixth Ancillary Service, and Off-Line DRRS is treated like RUC
status: grey-box
extends: nprr1311
source: Grey boxes in Section 6 of 2026-11-06, and the draft of 2025-12-10 for 3.17.5
unconfirmed: The Non-Spin duration for ESRs comes from a secondary source, not from ERCOT.
add:
  services:
    drrs:
      cite: 6.5.7.3(14)(a)
      title: DRRS
      says: >-
        Dispatchable Reliability Reserve Service (DRRS) can be awarded only to a Generation Resource with an eligible
        COP status, for which the model uses the Resource Status. A Resource with status OFF must also be able to
        provide Non-Spin. A running Resource's award is limited to its HSL minus its LSL.
      mark: unconfirmed
      only_with: follows_sced
      direction: up
      eligible: >-
        kind == 'generator' and (status in ['ON', 'ONOS', 'ONOPTOUT', 'ONRUC', 'ONEMR', 'ONSC', 'OFFQS', 'DRRS']
        or status == 'OFF' and any(service.name == 'nonspin' and as_capability > 0))
      most: hsl - lsl if online and status != 'OFFQS' else unlimited
      duration: 4 hours
  categories:
    offline_drrs:
      cite: 6.5.7.3.1(1)(j)
      says: >-
        An Off-Line Resource that ERCOT brought On-Line for DRRS counts as a reliability deployment. Under paragraph
        (2)(a), the pricing run may dispatch it down to 0 MW, as it may a RUC-committed Resource.
      mark: ercot
      resources: online and deployed_for == 'drrs'
      joins: relaxed
replace:
  parameters:
    nonspin_duration:
      cite: 6.5.7.3
      says: An ESR must have enough stored energy to sustain its Non-Spin award for this length of time.
      mark: unconfirmed
      only_with: nonspin
      value: 2
      unit: hours
      least: 0
findings:
  - code: drafting
    about: offline_drrs
    cite: 6.5.7.3.1(1)(j)
    says: The grey box for NPRR1238 also adds an item (1)(j). The model keeps both items.
  - code: drafting
    about: drrs
    cite: 6.5.7.3(14)(a)
    says: >-
      The statuses eligible for DRRS include ONSC, but Section 3.9.1 of the draft still allows that status only RRS
      and ECRS. The model follows the list of eligible statuses.
examples:  # synthetic
  - name: The DRRS unit is relaxed from its 200 MW LSL to 0, which adds $2 at $0.01 per MW
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: PEAKER, deployed_for: drrs, hsl: 300, lsl: 200, output: 200, offer: [[0, 200]]}
    expect: {adders.energy: 2}
  - name: Only Generation Resources with an eligible status may be awarded DRRS
    case:
      <<: *grid
      resources:
        - *fleet
        - &idle {name: OUT, status: OUT, hsl: 100, lsl: 0, output: 0, offer: [[0, 200]]}
        - {<<: *idle, name: OFF, status: OFF, as_capability: {nonspin: 0.5}}
        - {<<: *idle, name: OFF_NO_NONSPIN, status: OFF, as_capability: {drrs: 10}}
        - {<<: *idle, name: OFFNS, status: OFFNS, as_capability: {nonspin: 10}}
        - {<<: *idle, name: ONOS, status: ONOS}
        - {<<: *idle, name: ONOPTOUT, status: ONOPTOUT}
        - {<<: *idle, name: ONRUC, status: ONRUC}
        - {<<: *idle, name: ONEMR, status: ONEMR}
        - {<<: *idle, name: ONSC, status: ONSC}
        - {<<: *idle, name: OFFQS, status: OFFQS}
        - {<<: *idle, name: DRRS, status: DRRS}
        - {<<: *idle, name: ONTEST, status: ONTEST}
        - {<<: *idle, name: ESR, status: ON, kind: esr}
        - {<<: *idle, name: CLR, status: ON, kind: clr}
    expect: {steps.drrs: [FLEET, OFF, ONOS, ONOPTOUT, ONRUC, ONEMR, ONSC, OFFQS, DRRS]}
  - name: >-
      On demand curves that fall $10 per MW, DRRS gets 30 - 10 MW On-Line and 30 + 30 MW Off-Line, and a battery's 40
      MWh support 40 / 2 MW of Non-Spin
    case:
      <<: *grid
      demand_curves: {drrs: [[0, 1000], [100, 0]], nonspin: [[0, 1000], [100, 0]]}
      resources:
        - *fleet
        - &holder {<<: *idle, name: CONDENSER, status: ONSC, hsl: 30, lsl: 10, as_capability: {drrs: 100},
                   as_offers: [{mw: 100, drrs: 1, nonspin: 1}]}
        - {<<: *holder, name: QUICK_START, status: OFFQS, lsl: 5, hdl: 0, ldl: 0}
        - {<<: *holder, name: WAITING, status: DRRS}
        - {<<: *holder, name: BATTERY, kind: esr, status: ON, hsl: 100, lsl: 0, soc: {mwh: 40, min_mwh: 0, max_mwh: 100},
           as_capability: {drrs: 100, nonspin: 100}}
    expect: {dispatch.mcpc: {drrs: 200, nonspin: 800}}
