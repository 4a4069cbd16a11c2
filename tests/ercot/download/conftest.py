import pytest

from rdpa.ercot.download import pacing
from support.stand_in import Clock, StandIn


@pytest.fixture(autouse=True)
def ercot(tmp_path, monkeypatch):
    """Every test here gets the stand-in, asked for or not, so that none can reach ERCOT."""
    monkeypatch.chdir(tmp_path)
    # The stand-in speaks plain HTTP, and loading the certificates would take longer than most fetches.
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    with StandIn(Clock("2026-10-20T12:00")) as server:
        monkeypatch.setattr(pacing, "time", server.clock)
        server.take_requests(monkeypatch)
        yield server
