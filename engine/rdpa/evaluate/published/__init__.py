"""Answers the rules from ERCOT's published figures, for many runs at once and with no solve.

Every value is a range (`ranges.py`). The rules in force are worked out first, and narrowed by what ERCOT
published (`in_force.py`). Other rules then take each of those values in every run where they are sure to
have the same one (`other_rules.py`). `answers.py` is what callers use.
"""
