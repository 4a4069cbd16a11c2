"""Answers the rules from ERCOT's published figures, for many runs at once and with no solve.

Every value is a range (`ranges.py`). The rules in force are worked out first, and narrowed by what ERCOT
published (`in_force.py`). Other rules (`other_rules.py`) then take each of those values in every run where
they are sure to have the same one (`known_values.py`). What no user's table gives is taken to be absent
(`assumptions.py`), and a change that this hides is marked (`not_measured.py`). Callers use `answers.py`.
"""
