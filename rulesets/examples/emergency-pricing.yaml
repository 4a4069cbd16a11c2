# Synthetic cases for ../emergency-pricing.yaml.
format: 1
examples:
  - name: Load shed raises the price from $70 to the usual VOLL of $5,000, which is exactly the program's trigger price
    case: &shed
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      eea_level: 3
      demand_curves: {rrs: [[100, 1000]]}
      resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
      deployments: [{kind: firm_load_shed, mw: 1000}]
    expect: {adders.energy: 4930, steps.emergency_pricing_trigger: 0, notes: []}
  - name: Under the program, Load shed raises prices to $2,000, and the penalty price is 2,000 + 2,000 + 4,052.01
    case: {<<: *shed, inputs: {emergency_pricing: true}}
    expect:
      prices: {energy: 2000, rrs: 2000}
      steps.shortage_price: 8052.01
      steps.lowered_voll_unused: false
      notes: [VOLL is lowered]
  - name: Under the low offer cap, Load shed also raises the price to $2,000
    case: {<<: *shed, inputs: {low_offer_cap: true}}
    expect: {adders.energy: 1930}
  - name: A VOLL of $1,000 is already below the low offer cap, and stays as it is
    set: {voll: 1000}
    case: {<<: *shed, inputs: {low_offer_cap: true}}
    expect: {adders.energy: 930, notes: [VOLL is not ECAP or LCAP]}
  - name: >-
      Load shed from 00:20 gives $5,000 from the interval of 00:30, so the 12th hour ends at 12:30 and the program
      starts at 13:00. The EEA ends at 14:10, so the program ends at 15:00 on the next day
    case: &calm {<<: *shed, eea_level: 0, deployments: []}
    series:
      start: 2023-12-20T00:00
      length: 40 hours
      changes:
        2023-12-20T00:20: {eea_level: 3, deployments: &cut [{kind: firm_load_shed, mw: 1000}]}
        2023-12-20T13:30: {eea_level: 1, deployments: []}
        2023-12-20T14:10: {eea_level: 0}
      expect:
        2023-12-20T00:15: {settlement: {interval_energy_price: 3356.67, hours_at_high_cap: 0}}  # (70 + 2 x 5,000) / 3
        2023-12-20T12:15: {settlement: {hours_at_high_cap: 12, hours_at_high_cap.status: partial}}
        2023-12-20T12:55: {prices.energy: 5000, settlement.emergency_pricing_triggered: false}
        2023-12-20T13:00: {prices.energy: 2000, settlement.emergency_pricing_triggered: true}
        2023-12-20T14:00: {settlement.share_of_interval_in_eea: 0.67}
        2023-12-21T00:30: {settlement: {hours_at_high_cap: 12.25, hours_at_high_cap.status: ok}}
        2023-12-21T14:55: {steps.emergency_pricing: true}
        2023-12-21T15:00: {steps.emergency_pricing: false}
  - name: Exactly 12 hours at $5,000 start the program at once if they end on the hour, but what a case says wins
    case: *shed
    series:
      start: 2026-08-12T00:00
      length: 13 hours
      changes:
        12 hours 30 minutes: {inputs: {emergency_pricing: false}}
      expect:
        11 hours 55 minutes: {prices.energy: 5000}
        12 hours: {prices.energy: 2000}
        12 hours 30 minutes: {prices.energy: 5000, settlement.emergency_pricing_triggered: true}
  - name: The 12 hours that end at 23:00 on 2023-12-19 start nothing until the first interval of 12-20 has ended
    case: *shed
    series:
      start: 2023-12-19T11:00
      length: 15 hours
      expect:
        2023-12-19T23:00: {prices.energy: 5000, settlement.hours_at_high_cap: 12.25}
        2023-12-20T00:55: {prices.energy: 5000}
        2023-12-20T01:00: {prices.energy: 2000}
  - name: >-
      With no fuel price there is no Peaker Net Margin. At $3 a peaker costs $30, and earns (70 - 30) / 4 = $10 in an
      interval with no hub price, (110 - 30) / 4 = $20 at $110, and nothing at $25
    case: *calm
    series:
      start: 2026-08-12T12:00
      length: 1 hour
      changes:
        15 minutes: {fuel: {fip: 3}}
        30 minutes: {inputs: {hub_average: 110}}
        45 minutes: {inputs: {hub_average: 25}}
      expect:
        0 minutes: {settlement: {peaker_net_margin: missing, hub_average_lacking: false}}
        15 minutes: {settlement: {peaker_operating_cost: 30, peaker_net_margin: 10, hub_average_lacking: true}}
        30 minutes: {settlement: {peaker_net_margin: 30, hub_average_lacking: false}}
        45 minutes: {settlement.peaker_net_margin: 30}
  - name: >-
      From $314,990, the margin reaches $315,000 on 12-28 and passes it on 12-29. The low cap applies on day 3, which
      is 12-31, and ends with the year, as the margin does
    case: &earning {<<: *calm, fuel: {fip: 3}, inputs: {opening_peaker_net_margin: 314990}}
    series:
      start: 2022-12-28T23:45
      length: 3 days 30 minutes
      every: 15 minutes
      expect:
        2022-12-28T23:45: {settlement.peaker_net_margin: 315000}
        2022-12-29T00:00: {settlement.peaker_net_margin: 315010}
        2022-12-30T23:45: {steps.voll: 5000}
        2022-12-31T00:00: {steps.voll: 2000, settlement.low_offer_cap_triggered: true}
        2022-12-31T23:45: {steps.voll: 2000}
        2023-01-01T00:00: {steps.voll: 5000, settlement.peaker_net_margin: 10}
  - name: A margin that passes $315,000 on 2021-12-29 does not trigger the low cap on 12-31
    case: &passed {<<: *earning, inputs: {opening_peaker_net_margin: 315000}}
    series:
      start: 2021-12-29T23:45
      length: 1 day 30 minutes
      every: 15 minutes
      expect:
        2021-12-29T23:45: {settlement.peaker_net_margin: 315010}
        2021-12-31T00:00: {settlement.low_offer_cap_triggered: false}
  - name: A margin that passes $315,000 on 2022-01-01 triggers it on 01-03
    case: *passed
    series:
      start: 2022-01-01T23:45
      length: 1 day 30 minutes
      every: 15 minutes
      expect:
        2022-01-03T00:00: {steps.voll: 2000}
  - name: The margin and the low cap both outlast the end of a month
    case: *passed
    series:
      start: 2026-01-30T23:45
      length: 1 day 30 minutes
      every: 15 minutes
      expect:
        2026-02-01T00:00: {steps.voll: 2000, settlement.peaker_net_margin: 315980}  # 98 intervals at $10
