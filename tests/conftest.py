import gc
from functools import cache

import pytest
import typer.main


@pytest.fixture(scope="session", autouse=True)
def commands_built_once():
    """Typer would build every command anew for each call in this process."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(typer.main, "get_command", cache(typer.main.get_command))
        yield


def pytest_collection_finish():
    gc.freeze()  # the modules and tests live to the end, so the collector need not go through them again
