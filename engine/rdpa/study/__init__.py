"""Replays of many SCED runs: workers, storage, settlement and scoring.

It is not named `replay`, since importing such a package would hide the function `rdpa.replay`.
"""
