# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: emergency-pricing
title: The Emergency Pricing Program and the low offer cap, which a case can switch on
status: parameters
source: Protocols 4.4.11(1)(a) and 4.4.11.1, in the edition of 2026-08-01
add:
  inputs:
    emergency_pricing:
      cite: 4.4.11(1)(a)
      says: A case sets this to true when the Emergency Pricing Program is in effect.
      mark: ercot
      default: false
      quiet: true
    low_offer_cap:
      cite: 4.4.11.1
      says: >-
        A case sets this to true when the Low System-Wide Offer Cap is in effect, because the year's Peaker Net Margin
        has passed its threshold.
      mark: ercot
      default: false
      quiet: true
  parameters:
    ecap:
      cite: 4.4.11(1)(a)
      says: The Emergency Offer Cap (ECAP) applies while the Emergency Pricing Program is in effect.
      mark: ercot
      value: 2000
      unit: $/MWh
      least: 0
    lcap:
      cite: 4.4.11.1
      says: The Low System-Wide Offer Cap (LCAP) applies once the year's Peaker Net Margin has passed its threshold.
      mark: ercot
      value: 2000
      unit: $/MWh
      least: 0
  steps:
    lowered_voll:
      cite: 4.4.11
      says: >-
        VOLL is lowered to ECAP under the Emergency Pricing Program, or else to LCAP while the low offer cap is in
        effect. The model also uses the lower VOLL in the price caps and the power balance penalty price.
      mark: unconfirmed
      cases:
        - {when: emergency_pricing, then: ecap}
        - {when: low_offer_cap, then: lcap}
        - {otherwise: missing}
    lowered_voll_note:
      cite: 4.4.11
      says: >-
        The result notes when VOLL is lowered to ECAP or LCAP, and that offers and demand curves are not lowered with
        it.
      mark: ercot
      note:
        when: given(lowered_voll) and voll == lowered_voll
        text: >-
          VOLL is lowered to ECAP or LCAP, as `emergency_pricing` or `low_offer_cap` asks. ERCOT would also lower
          the demand curves, but offers, demand curves and published LMPs are used as they are given.
    lowered_voll_unused:
      cite: 4.4.11
      says: >-
        The result notes when the Emergency Pricing Program or the low offer cap is in effect but does not change
        VOLL.
      mark: ercot
      note:
        when: given(lowered_voll) and voll != lowered_voll
        text: >-
          `emergency_pricing` or `low_offer_cap` is on, but VOLL is not ECAP or LCAP. It is lower already, or these
          rules replace `voll` and lack `at_most: lowered_voll`.
    emergency_pricing_trigger:
      cite: 4.4.11(1)(a)
      says: >-
        The Emergency Pricing Program is triggered when the energy price has been at the Day-Ahead offer cap of
        $5,000/MWh for 12 of any 24 hours. A replay warns when its prices would trigger the program.
      mark: ercot
      replay_warning:
        price: energy_price
        at_least: 5000 $/MWh
        for: 12 hours
        within: 24 hours
        text: >-
          That would trigger the Emergency Pricing Program as it stands today, from the top of the next hour. It
          lasts 24 hours, or until 24 hours after an EEA in that time ends. A replay never switches it on by
          itself: give the input `emergency_pricing` for that span.
examples:  # synthetic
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
