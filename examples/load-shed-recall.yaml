# With our sketch of a recall period, firm Load shed fades out of the adder as ERS does.
# Synthetic. 900 MW were recalled 90 minutes ago, and the EEA has eased. Under the rules in force the adder is 0.
# In the sketch, 900 x (1 - 1.5 / 4.5) = 600 MW are still off, which add $6 at GAS's $0.01 per MW.
#   rdpa compare example:load-shed-recall in-force +load-shed-recall-sketch
format: 1
time: 2026-08-12T21:30:00-05:00
gtbd_mw: 5000
eea_level: 2
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: firm_load_shed, mw: 900, start: 2026-08-12T19:00, recall: 2026-08-12T20:00, highest_eea_level: 3}
