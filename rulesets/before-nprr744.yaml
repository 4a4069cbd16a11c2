# yaml-language-server: $schema=../schemas/ruleset.schema.json
# nprr626 is the rule of mid-2020, so each earlier period is that rule with the later changes taken out.
format: 1
id: before-nprr744
title: Every unit with the status ONRUC counts
status: expired
extends: before-nprr768
effective: 2015-06-25
until: 2017-06-01
source: ERCOT's record of NPRR744, which moved opting out from the COP to the telemetered status
unconfirmed: That an opt-out had no effect on the adder is inferred.
add:
  steps:
    opt_out_left_out:
      cite: 6.5.7.3.1(1)(a)
      says: The result says where an opt-out was set aside.
      mark: unconfirmed
      note:
        when: ruc and ruc_opt_out
        text: Before NPRR744 the status ONRUC counts by itself (unconfirmed), so `ruc_opt_out` is not used.
replace:
  categories:
    ruc:
      cite: 6.5.7.3.1(1)(a)
      says: Units that RUC committed.
      mark: unconfirmed
      resources: status == 'ONRUC'
      joins: relaxed
examples:  # synthetic
  - name: The unit that opted out gives up its 500 MW minimum, which is $5 on a one-cent-a-MW fleet
    case:
      time: 2017-05-31T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
        - {name: OPTED_OUT, status: ONRUC, ruc_opt_out: true, hsl: 800, lsl: 500, output: 500, offer: [[0, 90]]}
    expect: {adders.energy: 5, steps.opt_out_left_out: [OPTED_OUT]}
