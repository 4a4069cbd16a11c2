"""Where the account may go, and where a server's names may not."""

import logging
import re
from datetime import date
from pathlib import Path
from urllib.parse import quote, quote_plus

import pytest

import rdpa
from rdpa.ercot.download.settings import Settings
from support.fetching import DAY, OUT, disclosure, fetch, holds_just, hourly, tree, visible
from support.postings import document
from support.reports import zipped
from support.stand_in import ACCOUNT, KEY, PASSWORD, USERNAME, Reply, StandIn

# A telling part of each secret, which no escaping would change.
TRACES = re.compile(f"trader|c0rrect|battery|{KEY}|stand.in.token", re.IGNORECASE)


def echo(status):
    def reply(request, usual):
        text = f"{USERNAME} {PASSWORD} {request.headers} {request.body}"
        return Reply(status, text.encode(), {"X-Echo": text}, reason=text)

    return reply


@pytest.mark.parametrize("status", [200, 400, 401, 500])
@pytest.mark.parametrize("kinds", ["token", "list", "file batch"])
def test_a_secret_that_an_error_echoes_goes_nowhere(ercot, caplog, kinds, status):
    ercot.documents = hourly()[:2]
    ercot.mishap(kinds, echo(status))
    with caplog.at_level(logging.DEBUG):
        ran = fetch()
    assert ran.status in (1, 2) and "HTTP Request" in caplog.text
    assert not TRACES.search(f"{ran.out}{ran.err}{caplog.text}{tree()}{[each.target for each in ercot.log]}")


def test_a_secret_in_a_files_name_goes_nowhere(ercot):
    titles = (USERNAME, PASSWORD, quote_plus(PASSWORD), KEY.upper(), "eyJhbGciOi.stand-in-token-0.c2lnbmVk")
    ercot.documents = [disclosure(f"60d_{each}_SUPPLEMENTAL") for each in titles]
    download = rdpa.fetch(date(2026, 8, 12), date(2026, 8, 12), OUT)
    assert holds_just(ercot.documents)
    settings = Settings.from_environment()
    assert not TRACES.search(f"{download!r}{download.to_dict()}{tree()}{settings!r}{settings.account!r}")


def test_credentials_go_only_to_the_api_and_links_are_not_followed(ercot):
    ercot.documents = [disclosure(in_api=False), *hourly()]
    ercot.mishap(
        "token list",
        lambda request, usual: Reply(body=usual.body, headers={"Set-Cookie": f"a={KEY}; Path=/"}),
    )
    assert fetch().status == 0 and ercot.requests("other") == [] and ercot.requests("mis-file")
    assert not TRACES.search(str([(each.headers, each.body) for each in ercot.requests("mis-list mis-file")]))


@pytest.mark.parametrize("is_same_server", [False, True])
def test_a_redirect_out_of_the_api_is_followed_without_credentials(ercot, is_same_server):
    with StandIn(ercot.clock) as second:
        other = ercot if is_same_server else second
        ercot.documents = other.documents = [disclosure()]
        target = f"{other.url}/misdownload/servlets/mirDownload?doclookupId={ercot.documents[0].id}"
        ercot.mishap("file", Reply(302, headers={"Location": target}))
        assert fetch().status == 0 and holds_just(ercot.documents)
    (request,) = other.requests("mis-file")
    assert not TRACES.search(str(request.headers))


@pytest.mark.parametrize(("kind", "query"), [("token", ""), ("list", f"?as={quote(PASSWORD)}")])
def test_a_redirect_that_would_carry_a_secret_is_not_followed(ercot, kind, query):
    with StandIn(ercot.clock) as other:
        ercot.mishap(kind, Reply(307, headers={"Location": f"{other.url}/token{query}"}))
        ran = fetch()
    assert "not safe to follow" in ran.words + ran.err and other.log == []


def test_no_name_from_the_server_decides_a_path(ercot):
    outside = Path("outside").absolute()
    titles = [
        "../../../outside",
        str(outside),
        "..\\..\\outside",
        "C:outside",
        "CON",
        "nul.txt",
        "..",
        ". ",
        "a\0\n",
    ]
    ercot.documents = [document("NP6-323-CD", f"{DAY}T12:00", title) for title in titles]
    ercot.documents.append(disclosure("x" * 5000 + "_10112026_thru_10112026_SUPPLEMENTAL"))

    def hostile_names(request, usual):
        members = {f"{each.id}./../../../outside": each.content for each in usual.documents}
        return Reply(body=zipped({"../../../outside": "1", str(outside): "1"} | members))

    ercot.mishap("batch", hostile_names)
    assert fetch().status == 0 and holds_just(ercot.documents)
    assert list(Path().iterdir()) == [OUT]
    for path in visible():
        assert re.fullmatch(r"NP[\w/-]+/(cdr|ext)\.[\d.]+[\w-]{1,90}\.zip", path.as_posix())
    assert sum(path.name.endswith("_SUPPLEMENTAL.zip") for path in visible()) == 1


@pytest.mark.parametrize("given", list(ACCOUNT))
def test_part_of_an_account_is_refused_by_the_missing_names(ercot, monkeypatch, given):
    for name in ACCOUNT.keys() - {given}:
        monkeypatch.setenv(name, "")
    ran = fetch()
    assert ran.status == 2 and ercot.log == []
    assert {name for name in ACCOUNT if name in ran.err} == ACCOUNT.keys() - {given}


@pytest.mark.parametrize(
    ("name", "value"),
    [("ERCOT_PUBLIC_API_SUBSCRIPTION_KEY", f"{KEY}\n{KEY}"), ("RDPA_ERCOT_API_URL", f"/{KEY}")],
)
def test_a_setting_that_cannot_be_used_is_named_and_not_quoted(ercot, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    ran = fetch()
    assert ran.status == 2 and name in ran.err and KEY not in ran.err and ercot.log == []
