# yaml-language-server: $schema=@{schema}
#
# A revision lists only what it changes in the rules, as the filing that it stands for does.
# This draft works as it is, and adds a made-up kind of Load cut. These commands help as you edit it:
#
#   Is it well formed?            rdpa check @{file}
#   Do its examples hold?         rdpa test @{file}
#   What does it change?          rdpa diff @{base} @{file}
#   What names can it use?        rdpa show @{base}
#
# Indent with spaces, not tabs. Put quotes around text that holds ': ' or '#'.
format: 1
id: @{id}
title: Say in a line what this revision does
status: draft
extends: @{extends}  # This draft changes these rules.
rules_release: @{release}  # It is written for these built-in rules. Later ones will not break it.
source: Name the document that it comes from

# List the new parts under `add`. Each has a name, the paragraph that it comes from (cite), and a
# description (says). Write the description as full sentences, since a review quotes it on its own.
add:
  # A parameter is a number with a name and a unit. Try another value with: --set @{name}_cap_mw=200
  parameters:
    @{name}_cap_mw:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run counts no more than this many MW of the new Load cut in one SCED interval.
      value: 500
      unit: MW

  # A category is a kind of deployment. A pricing run is made whenever any MW of it are deployed.
  categories:
    @{name}:
      cite: 6.5.7.3.1(1)(z)
      says: Load that ERCOT cuts under the new program counts as a reliability deployment.
      # when: eea_level >= 2    # The deployment counts only while this condition holds.
      # ramp: 10 minutes        # Its MW are phased in over this time.
      # restoration: 2 hours    # After a recall, its MW are phased out over this time.

  # A step says what the pricing run does. A formula can use + - * /, min, max and sum, comparisons,
  # and, or, not, and 'A if CONDITION else B'. Numbers carry their units: 300 $/MWh, 50 MW, 10 minutes.
  steps:
    add_@{name}:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run adds the MW of the new Load cut to GTBD, up to the cap on that Load cut.
      add_to_gtbd: min(sum(@{name}.mw), @{name}_cap_mw)

  # A rule can also depend on time. `memory` reads the run before, and `settlement` has a value for each
  # 15 minutes. A step can read a memory or a latch. Test them with a `series`, as in the last lines below.
  # memory:
  #   last_@{name}_mw:
  #     cite: 6.5.7.3.1(2)(z)
  #     says: These are the MW of the new Load cut in the SCED run before.
  #     previous: sum(@{name}.mw)
  #     at_first: 0 MW
  # settlement:
  #   @{name}_mwh:
  #     cite: 6.5.7.3.1(2)(z)
  #     says: This is the energy of the new Load cut in each Settlement Interval.
  #     accumulate: sum(@{name}.mw)    # Other keys are mean, total, value and latch.
  #     report: true                   # A replay lists it in settlement_values.csv.

# To change an existing part, write all of it under `replace`. To delete one, write remove: [NAME]
# replace:
#   parameters:
#     rhours:
#       cite: 6.5.7.3.1(2)(g)
#       says: RHours is the time that ERS Load is assumed to take to return in full after it is recalled.
#       value: 3
#       unit: hours

# Examples are small synthetic cases whose prices you work out by hand. Show the arithmetic in the name.
# FLEET offers $20 for its first MW and $120 for its last, so each extra MW raises the price by one cent.
examples:
  - name: A Load cut of 100 MW raises System Lambda by 100 x $0.01 = $1
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
      deployments:
        - {kind: @{name}, mw: 100}
    expect:
      gtbd_adjustment_mw: 100
      adders.energy: 1.00

  - name: A Load cut of 800 MW is capped at 500 MW, so the adder is 500 x $0.01 = $5
    case:
      time: 2026-08-12T19:30
      gtbd_mw: 5000
      resources:
        - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
      deployments:
        - {kind: @{name}, mw: 800}
    expect:
      gtbd_adjustment_mw: 500
      adders.energy: 5.00

  # - name: A Load cut of 100 MW that ends after 10 minutes is 100 x 10 / 60 = 16.67 MWh
  #   case:
  #     time: 2026-08-12T19:30
  #     gtbd_mw: 5000
  #     resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]
  #     deployments: [{kind: @{name}, mw: 100}]
  #   series:
  #     length: 30 minutes
  #     changes:
  #       10 minutes: {deployments: []}
  #     expect:
  #       10 minutes: {steps.last_@{name}_mw: 100, settlement.@{name}_mwh: 16.67}
