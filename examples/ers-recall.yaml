# ERS has just been recalled, and its adder fades over 4.5 hours.
# Synthetic. GAS offers $20 and a cent more for each MW, so 900 MW of ERS are worth $9, less $2 an hour.
#   rdpa sweep example:ers-recall --vary time=0h:5h:30min
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: ers, mw: 900, start: 2026-08-12T18:30:00-05:00, recall: 2026-08-12T19:30:00-05:00}
