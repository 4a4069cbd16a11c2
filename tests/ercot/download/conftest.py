import ssl

import pytest

from rdpa.ercot.download import pacing, servers
from support.stand_in import Clock, StandIn


@pytest.fixture(autouse=True)
def ercot(tmp_path, monkeypatch):
    """Every test here gets the stand-in, asked for or not, so that none can reach ERCOT."""
    monkeypatch.chdir(tmp_path)
    with StandIn(Clock("2026-10-20T12:00")) as server:
        monkeypatch.setattr(pacing, "time", server.clock)
        server.take_requests(monkeypatch)
        yield server


@pytest.fixture(autouse=True)
def authorities(monkeypatch):
    """None is trusted: the stand-in speaks plain HTTP, and loading them takes longer than most fetches."""
    monkeypatch.setattr(servers, "trusting_context", lambda: ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
