# The rules changed four times from 2015 to 2020, and each change moves the adder.
# Synthetic. GAS's offer rises $0.01 per MW. In 2016 the pricing run adds 850 MW of ERS, and removes 450 MW of TRAIN
# and 100 MW of PEAKER, for an adder of $14. NPRR744 keeps PEAKER, which opted out ($13). NPRR768 adds the DC Tie's
# 200 MW ($15). NPRR884 keeps the 300 MW of TRAIN that its QSE committed ($12). NPRR1006 phases ERS out over 4.5
# hours instead of 10, so 666.67 MW of it count ($10.17).
#   rdpa compare example:early-rules 2016-08-11 2017-06-01 2018-07-01 2020-05-29 2020-06-10
format: 1
time: 2016-08-11T17:30:00-05:00
gtbd_mw: 5000
eea_level: 1
reserves: {rtorpa: 0}
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 4450, offer: [[0, 20], [8000, 100]]}
  - {name: TRAIN, status: ONRUC, qse_hsl: 300, hsl: 700, lsl: 450, output: 450, offer: [[0, 90]]}
  - {name: PEAKER, status: ONRUC, ruc_opt_out: true, hsl: 200, lsl: 100, output: 100, offer: [[0, 150]]}
deployments:
  - {kind: ers, mw: 1000, start: 2016-08-11T14:00, recall: 2016-08-11T16:00}
  - {kind: dc_tie_import, mw: 200}
