# Synthetic cases for ../nprr904.yaml. FLEET's offer is $20 plus $0.01 per MW.
format: 1
examples:
  - name: Outside an EEA, an import counts only for a transmission emergency, so 200 MW add $2
    case: &grid
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - &fleet {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
      deployments:
        - {kind: dc_tie_import, mw: 200, reason: transmission_emergency}
        - {kind: dc_tie_import, mw: 50, reason: local_transmission}
    expect: {gtbd_adjustment_mw: 200, adders.energy: 2}

  - name: >-
      In an EEA any import or curtailed export counts, and exports are now capped, so GTBD changes by 100 + 1,250 -
      1,250 MW
    case:
      <<: *grid
      eea_level: 1
      deployments:
        - {kind: dc_tie_import, mw: 100}
        - {kind: dc_tie_export_curtailment, mw: 1300}
        - {kind: dc_tie_export, mw: 1400}
    expect:
      gtbd_adjustment_mw: 100
      notes: [A curtailment with no `advisory_limit_mw`]
      steps.tie_limit_lacking: [false, true, false]

  - name: >-
      Curtailed exports are limited on each tie to its advisory limit less its schedule, (600 - 350) + 80 + 0 = 330 MW
    case:
      <<: *grid
      deployments:
        - &east {kind: dc_tie_export_curtailment, mw: 200, reason: transmission_emergency, tie: EAST,
                 advisory_limit_mw: 600, scheduled_mw: 350}
        - {<<: *east, reason: local_transmission}
        - {kind: dc_tie_export_curtailment, mw: 100, reason: local_transmission, tie: NORTH, advisory_limit_mw: 80}
        - {<<: *east, tie: SOUTH, scheduled_mw: 700}
        - {<<: *east, tie: WEST, reason: neighbor_emergency}
    expect: {gtbd_adjustment_mw: 330, steps.dc_tie_export_curtailment: [200, 200, 100, 200, 0]}

  - name: Curtailed imports are capped separately for each reason, so 1,250 + 0.5 MW are subtracted from GTBD
    case:
      <<: *grid
      deployments:
        - {kind: dc_tie_import_curtailment, mw: 1300, reason: local_transmission, advisory_limit_mw: 2000}
        - {kind: dc_tie_import_curtailment, mw: 0.5, reason: neighbor_emergency}
        - {kind: dc_tie_import_curtailment, mw: 70, reason: transmission_emergency}
    expect: {gtbd_adjustment_mw: -1250.5, steps.tie_limit_lacking: [false, true, false]}

  - name: Every Resource keeps the limit that its Base Point is at, 300 + 5 x 1, and the other widens to 300 - 60 x 1
    case:
      <<: *grid
      deployments: [{kind: ers, mw: 100}]
      resources:
        - *fleet
        - &slow {name: GENERATOR, hsl: 500, lsl: 0, output: 300, ramp_up: 1, ramp_down: 1, offer: [[0, 10]]}
        - {<<: *slow, name: ESR, kind: esr}
        - {<<: *slow, name: CLR, kind: clr, offer: [[0, 200]]}
    expect:
      steps.pricing_hdl: {GENERATOR: 305, ESR: 305, CLR: 305}
      steps.pricing_ldl: {GENERATOR: 240, ESR: 240, CLR: 240}
      adders.energy: 1

  - name: On the other reading, an import still counts after the EEA, so 200 MW add $2
    set: {import_outlasts_eea: true}
    case:
      <<: *grid
      deployments: [{kind: dc_tie_import, mw: 200}, {kind: dc_tie_import, mw: 50, reason: local_transmission}]
    expect: {adders.energy: 2}
