# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: parties
title: Who is settled for each Resource, and the Load that shares the uplift
status: parameters
source: The columns QSE and Resource Type of ERCOT's 60-Day SCED Disclosure
add:
  inputs:
    qse:
      cite: "16.2"
      says: A Resource's Qualified Scheduling Entity (QSE) is the party that ERCOT settles with for it.
      mark: ercot
      of: resource
      type: text
      column: QSE
      default: (no QSE)
      quiet: true
    resource_type:
      cite: "16.5"
      says: A Resource's type is ERCOT's code for its technology, such as CCGT90 or WIND. A Load Resource has none.
      mark: ercot
      of: resource
      type: text
      column: Resource Type
      default: (Load Resource or no type)
      quiet: true
    system_load_mw:
      cite: 6.6.2.1
      says: The system's Load is that of all QSEs. If it is not given, ERCOT's hourly report NP6-345-CD supplies it.
      mark: ercot
      unit: MW
      least: 0
      default: missing
examples:  # synthetic
  - name: A Resource whose QSE is not given is grouped under (no QSE)
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 150
      inputs: {system_load_mw: 148}
      resources:
        - {name: NORTH, hsl: 100, lsl: 0, output: 100, offer: [[0, 20]],
           inputs: {qse: QALPHA, resource_type: WIND}}
        - {name: SOUTH, hsl: 100, lsl: 0, output: 50, offer: [[0, 30]]}
    expect:
      steps.qse: {NORTH: QALPHA, SOUTH: (no QSE)}
      steps.resource_type: {NORTH: WIND, SOUTH: (Load Resource or no type)}
      steps.system_load_mw: 148
