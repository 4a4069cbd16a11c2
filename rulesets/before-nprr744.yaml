# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr744
title: Every Resource with the status ONRUC counts, even if its QSE opted out
status: expired
extends: before-nprr768
effective: 2015-06-25
until: 2017-06-01
source: ERCOT's record of NPRR744, which moved opting out from the COP to the telemetered status
unconfirmed: The model infers that opting out of RUC Settlement had no effect on the adder before NPRR744.
add:
  steps:
    opt_out_left_out:
      cite: 6.5.7.3.1(1)(a)
      says: The result notes when a QSE opted out of RUC Settlement, because these rules ignore the opt-out.
      mark: unconfirmed
      note:
        when: ruc and ruc_opt_out
        text: Before NPRR744 the status ONRUC counts by itself (unconfirmed), so `ruc_opt_out` is not used.
replace:
  categories:
    ruc:
      cite: 6.5.7.3.1(1)(a)
      says: A Resource that RUC committed counts as a reliability deployment while its status is ONRUC.
      mark: unconfirmed
      resources: status == 'ONRUC'
      joins: relaxed
examples:  # synthetic
  - name: The unit that opted out is still relaxed from its 500 MW LSL to 0, which adds $5 at $0.01 per MW
    case:
      time: 2017-05-31T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: OPTED_OUT, status: ONRUC, ruc_opt_out: true, hsl: 800, lsl: 500, output: 500, offer: [[0, 90]]}
    expect: {adders.energy: 5, steps.opt_out_left_out: [OPTED_OUT]}
