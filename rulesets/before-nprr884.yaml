# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr884
title: A Combined Cycle Train that RUC moved up is treated as wholly RUC-committed
status: expired
extends: before-nprr1006
effective: 2015-06-25
until: 2020-05-29
source: ERCOT's record of NPRR884; its text was not available
unconfirmed: What NPRR884 changed is inferred from its title and from the sections that it revised.
add:
  steps:
    qse_hsl_left_out:
      cite: 6.5.7.3.1(2)(a)
      says: >-
        The result notes when a case gives the configuration that a Combined Cycle Train's QSE committed, because
        these rules do not use it.
      mark: unconfirmed
      note:
        when: ruc and given(qse_hsl)
        text: Before NPRR884 a whole train is treated as RUC-committed (unconfirmed), so `qse_hsl` is not used.
replace:
  steps:
    moved_up_by_ruc:
      cite: 6.5.7.3.1(2)(a)
      says: If RUC moved a Combined Cycle Train to a larger configuration, the whole train is treated as RUC-committed.
      mark: unconfirmed
      value: false
examples:  # synthetic
  - name: The train is relaxed from its 450 MW LSL all the way to 0, which adds $4.50 at $0.01 per MW
    case:
      time: 2020-05-01T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: TRAIN, status: ONRUC, qse_hsl: 300, hsl: 700, lsl: 450, output: 450, offer: [[0, 25]]}
    expect: {adders.energy: 4.50, steps.market_offer.TRAIN: 1500, steps.qse_hsl_left_out: [TRAIN]}
