# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: parameters
title: Values that change by date, whichever revisions are in use
status: parameters
source: ERCOT's Protocols, market notices and ORDC methodology; none of these is in the filings
checked:
  through: 2026-11-06
  says: That is the date of the edition of Sections 2 and 6. Section 4 was read as of 2026-08-01.
add:
  parameters:
    voll:
      cite: 4.4.11
      says: The Value of Lost Load (VOLL) is the price that ERCOT puts on Load that cannot be served.
      mark: ercot
      unit: $/MWh
      least: 0
      values:
        - {value: 9000}
        - {from: 2021-03-04, value: 2000}
        - {from: 2022-01-01, value: 5000}
      at_most: lowered_voll  # see emergency-pricing.yaml
    ruc_offer_floor:
      cite: 6.5.7.3
      says: A RUC-committed Resource's energy is offered at no less than this price, the RUC offer floor.
      mark: ercot
      unit: $/MWh
      values:
        - {value: 1500}
        - {from: 2022-05-13, value: 250}
    minimum_contingency_level:
      cite: 6.5.7.3
      says: When reserves are at or below this level, the ORDC treats a loss of Load as certain.
      mark: ercot
      unit: MW
      values:
        - {value: 2000}
        - {from: 2022-01-01, value: 3000}
    ordc_floors_apply:
      cite: 6.5.7.3
      says: While this is true, the reserve adder has a floor whenever On-Line reserves are low.
      mark: ercot
      values:
        - {value: false}
        - {from: 2023-11-01, value: true}
examples: examples/parameters.yaml
