# yaml-language-server: $schema=@{schema}
#
# A revision is a patch, like the filing that it stands for: it says only what changes.
# This one works as it is, with a made-up kind of Load cut. Edit it into yours, and as you go:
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
extends: @{extends}  # the rules that it changes
rules_release: @{release}  # the built-in rules that it is written for; later ones will not break it
source: Name the document that it comes from

# What is new. Each part has a name, the paragraph that it comes from (cite), and one plain sentence (says).
add:
  # A parameter is a number with a name and a unit. Try another value with: --set @{name}_cap_mw=200
  parameters:
    @{name}_cap_mw:
      cite: 6.5.7.3.1(2)(z)
      says: The most MW of the new Load cut that count in one interval.
      value: 500
      unit: MW

  # A category is a kind of deployment. Any MW of it start a pricing run.
  categories:
    @{name}:
      cite: 6.5.7.3.1(1)(z)
      says: Load that ERCOT cuts under the new program.
      # when: eea_level >= 2    # it counts only then
      # ramp: 10 minutes        # its MW come in over that time
      # restoration: 2 hours    # after recall they fade over that time

  # A step says what the pricing run does. A formula can use + - * /, min, max and sum, comparisons,
  # and, or, not, and 'A if CONDITION else B'. Numbers carry their units: 300 $/MWh, 50 MW, 10 minutes.
  steps:
    add_@{name}:
      cite: 6.5.7.3.1(2)(z)
      says: The pricing run serves the cut Load too, up to the cap.
      add_to_gtbd: min(sum(@{name}.mw), @{name}_cap_mw)

# To change a part of today's rule, write it whole under its own name. To delete one: remove: [NAME]
# replace:
#   parameters:
#     rhours:
#       cite: 6.5.7.3.1(2)(g)
#       says: How long recalled ERS takes to come back.
#       value: 3
#       unit: hours

# Examples are small synthetic cases whose prices you work out by hand. Show the arithmetic in the name.
# FLEET offers $20 for its first MW and $120 for its last, so each MW more costs one cent.
examples:
  - name: 100 MW cut raises lambda by 100 x $0.01 = $1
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

  - name: 800 MW cut counts as the cap's 500, so 500 x $0.01 = $5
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
