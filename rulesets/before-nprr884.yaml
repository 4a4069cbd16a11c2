# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr884
title: A train that RUC moved up is relaxed whole
status: expired
extends: before-nprr1006
effective: 2015-06-25
until: 2020-05-29
source: ERCOT's record of NPRR884; its text is not at hand
unconfirmed: What NPRR884 changed is inferred from its title and sections.
add:
  steps:
    qse_hsl_left_out:
      cite: 6.5.7.3.1(2)(a)
      says: The result says where a train's own configuration was set aside.
      mark: unconfirmed
      note:
        when: ruc and given(qse_hsl)
        text: Before NPRR884 a whole train is floored and relaxed (unconfirmed), so `qse_hsl` is not used.
replace:
  steps:
    moved_up_by_ruc:
      cite: 6.5.7.3.1(2)(a)
      says: A combined-cycle train that RUC moved to a larger configuration is treated as any other RUC unit.
      mark: unconfirmed
      value: false
examples:  # synthetic
  - name: All of the train's 450 MW minimum goes, which is $4.50 on a one-cent-a-MW fleet
    case:
      time: 2020-05-01T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: TRAIN, status: ONRUC, qse_hsl: 300, hsl: 700, lsl: 450, output: 450, offer: [[0, 25]]}
    expect: {adders.energy: 4.50, steps.market_offer.TRAIN: 1500, steps.qse_hsl_left_out: [TRAIN]}
