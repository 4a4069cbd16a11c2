# ERS has just been recalled, and its adder falls to zero over 4.5 hours.
# Synthetic. GAS's offer starts at $20 and rises $0.01 per MW, so 900 MW of ERS give an adder of $9, which falls by
# $2 an hour.
#   rdpa sweep example:ers-recall --vary time=0h:5h:30min
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: ers, mw: 900, start: 2026-08-12T18:30:00-05:00, recall: 2026-08-12T19:30:00-05:00}
