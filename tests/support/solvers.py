import pytest

from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver


def solver_or_skip(name, **options):
    """PuLP 4 comes without CBC."""
    try:
        return Solver(name, **options)
    except RdpaError:
        if name != "cbc":
            raise
        pytest.skip("PuLP finds no CBC here")
