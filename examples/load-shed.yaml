# During firm Load shed, NPRR1311 raises Ancillary Service prices to VOLL and no higher.
# Synthetic. Energy clears at $70, and the services at their offers of $3 to $15. During Load shed, rtc-b raises
# each service's price to the peak of its demand curve. nprr1311 raises it to VOLL, which is $5,000.
#   rdpa compare example:load-shed rtc-b nprr1311
format: 1
time: 2026-07-15T19:30:00-05:00
gtbd_mw: 60000
eea_level: 3
demand_curves:
  regup: [[0, 9052], [500, 9052]]
  regdn: [[0, 5000], [400, 5000]]
  rrs: [[0, 7051], [2300, 7051]]
  ecrs: [[0, 5050], [1500, 5050]]
  nonspin: [[0, 5000], [2000, 5000]]
resources:
  - name: FLEET
    hsl: 70000
    lsl: 20000
    output: 60000
    offer: [[20000, 30], [70000, 80]]
    as_capability: {regup: 1000, regdn: 1000, rrs: 3000, ecrs: 3000, nonspin: 3000}
    as_offers:
      - {mw: 8000, regup: 15, rrs: 12, ecrs: 9, nonspin: 6}
      - {mw: 1000, regdn: 3}
deployments:
  - {kind: firm_load_shed, mw: 1000}
