# An RMR unit's offer cap comes from its costs, from a Market Notice, or under NPRR826 from competing offers.
# Synthetic. OLD_STEAM must run to relieve a constraint, so its cap sets its LMP. The cost-based cap is 10.5 x $10.
# Under nprr1330 the cap is the Market Notice's $600. NPRR826 sets the cap so that the unit is dispatched just after
# RIVAL, at 70 + ((170 - 70) / 0.1 + 0.01) x 0.2 = $270.
#   rdpa compare example:rmr-unit contract-caps nprr1330 nprr826
format: 1
time: 2026-09-01T19:30:00-05:00
gtbd_mw: 5000
fuel: {fip: 10}
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 70]]}
  - name: OLD_STEAM
    rmr: true
    mitigated: true
    contract_moc: 600
    costs: {commercial_operations_date: 1972-06-01}
    hsl: 300
    lsl: 0
    output: 0
    offer: [[0, 5000]]
  - {name: RIVAL, hsl: 100, lsl: 0, output: 0, offer: [[0, 170]]}
constraints:
  - name: INTO_POCKET
    competitive: false
    limit_mw: 1000
    flow_mw: 1030
    max_shadow_price: 3500
    shift_factors: {OLD_STEAM: -0.2, RIVAL: -0.1}
