"""Parameters of which the quick tests take a few. The others are marked slow, and so still run in CI."""

import pytest

# Odd and prime, since tests choose a kind of case by a seed's remainder.
STRIDE = 11


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def sampled(values):
    """About a tenth are quick, the first among them. A tuple holds several arguments."""
    return [
        slow(*(value if isinstance(value, tuple) else [value])) if index % STRIDE else value
        for index, value in enumerate(values)
    ]


def slow_unless(values, *quick):
    assert set(quick) <= set(values)
    return [value if value in quick else slow(value) for value in values]
