# yaml-language-server: $schema=../schemas/ruleset.schema.json
# Each figure is a step's value under the rules in force. The step's own formula then tells the rest: an adder below
# its cap gives the rise in System Lambda, and one at its cap gives only the least that the rise was.
format: 1
id: observed
title: What each of ERCOT's published figures tells of the rules in force
status: parameters
source: The columns of ERCOT's reports NP6-323-CD and NP6-332-CD
observed:
  ruc.active:
    says: Some Resource counts as RUC-committed if, and only if, ERCOT relaxed RUC capacity.
    value: published.ruc_mw != 0
  rmr.active:
    says: Some Resource counts as RMR if, and only if, ERCOT relaxed RMR capacity.
    value: published.rmr_mw != 0
  any_category_active:
    says: An adder above zero proves that some reliability deployment was active.
    when: published.adder > 0
    value: true
    if_above: ERCOT published an adder, but no deployed MW.
  system_lambda:
    says: ERCOT publishes the dispatch run's System Lambda.
    value: published.system_lambda
    within: 0.005 $/MWh
  mcpc:
    says: ERCOT publishes each Ancillary Service's MCPC in the dispatch run.
    value: published.mcpc
    within: 0.005 $/MWh
  reserve_adder:
    says: >-
      ERCOT publishes the reserve adder. Its cap is worked out from System Lambda, and each is rounded to the cent.
    value: published.reserve_adder
    within: 0.01 $/MWh
  energy_adder:
    says: >-
      ERCOT publishes the energy adder. Its cap is worked out from System Lambda and any reserve adder, and each of
      the three is rounded to the cent.
    value: published.adder
    within: 0.015 $/MWh
    if_above: ERCOT's energy adder is above its cap.
    if_below: ERCOT's energy adder is below its floor, or lacks the lift to VOLL in Load shed.
  service_adder:
    says: >-
      ERCOT publishes each Ancillary Service's adder. Its cap is worked out from the MCPC, and each is rounded to the
      cent.
    value: published.service_adder
    within: 0.01 $/MWh
    if_above: An Ancillary Service's adder is above what the rules allow.
    if_below: An Ancillary Service's adder is below its floor, or lacks its lift in Load shed.
