# As in Winter Storm Uri, Load is being shed while lambda is far below VOLL.
# Synthetic. Lambda is $1,200 and the reserve adder $100, with 10,000 MW shed. nprr626 gives no adder. The PUCT's
# order adds the shed Load to GTBD, which SCED then cannot meet. nprr1081 goes straight to VOLL, with no pricing
# run. Both give an adder of $7,700, which brings the price to the VOLL of $9,000.
#   rdpa compare example:winter-storm nprr626 puct-51617 nprr1081
#   rdpa sweep example:winter-storm --vary time=-4h:4h:1h
format: 1
time: 2021-02-15T22:30:00-06:00
gtbd_mw: 46040  # SCED leaves the last 40 MW unserved, because the penalty curve's first steps cost less
eea_level: 3
reserves: {rtorpa: 100}
resources:
  - {name: NUCLEAR, technology: nuclear, hsl: 3800, lsl: 3800, output: 3800, offer: [[0, -10]]}
  - {name: WIND, technology: wind, hsl: 4200, lsl: 0, output: 4200, offer: [[0, -20]]}
  - {name: COAL, technology: coal, hsl: 8000, lsl: 3000, output: 8000, offer: [[3000, 18], [8000, 30]]}
  - {name: GAS, hsl: 33000, lsl: 10000, output: 30000, offer: [[10000, 200], [30000, 1200], [33000, 4200]]}
deployments:
  - {kind: firm_load_shed, mw: 10000}
