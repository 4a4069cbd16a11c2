"""ERCOT's limits, and what can go wrong on the way. Waits pass on the stand-in's clock."""

from dataclasses import replace
from itertools import pairwise

import pytest

from support.fetching import DAY, OUT, disclosure, fetch, fetch_json, holds_just, hourly, sign_out, statuses
from support.postings import series
from support.reports import zipped
from support.sampling import sampled
from support.stand_in import BLOCK_PAGE, Clock, Reply, StandIn, as_json, batch_of, error


def flipped(content):
    """With one bit of the first file's data changed, which only its checksum shows."""
    return content[:50] + bytes([content[50] ^ 1]) + content[51:]


MISHAPS = {
    "throttled": Reply(429, headers={"Retry-After": "1"}),
    "unavailable": error(503),
    "block page": Reply(200, BLOCK_PAGE),
    "block page with 403": Reply(403, BLOCK_PAGE),
    "nothing": Reply(),
    "dropped": lambda request, usual: replace(usual, is_dropped=True),
    "cut short": lambda request, usual: Reply(body=usual.body[:-30]),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_that_passes_loses_nothing_on_any_kind_of_request(ercot, mishap):
    ercot.documents = [disclosure(), disclosure("60_Day_SCED_Disclosure_CORRECTION", in_api=False), *hourly()]
    kinds = ("token", "list", "describe", "file", "batch", "mis-list", "mis-file")
    for kind in kinds:
        ercot.mishap(kind, MISHAPS[mishap], times=1)
    assert fetch().status == 0 and holds_just(ercot.documents)
    assert ercot.clock.seconds == len(kinds)


@pytest.mark.slow
def test_pages_batches_and_the_rate_limit_are_kept_to(ercot):
    ercot.documents = series("NP6-323-CD", f"{DAY}T00:00:20", 288)
    ercot.limits["NP6-323-CD"], ercot.page_size = 4, 200
    ercot.mishap("batch", error(502), when=lambda request: len(ercot.requests("batch")) % 10 == 0)
    ran = fetch()
    assert ran.status == 0 and holds_just(ercot.documents)
    assert [each.query["page"] for each in ercot.requests("list") if each.product == "NP6-323-CD"] == [
        "1",
        "2",
    ]
    assert [len(each.ids) for each in ercot.requests("batch") if each.reply.status == 200] == [4] * 72
    times = [each.seconds for each in ercot.log if each.is_api]
    assert all(later - earlier > 60 for earlier, later in zip(times, times[30:], strict=False))
    assert len(times) == 9 + 1 + 72 + 7 and ercot.clock.seconds < 4 * 61
    assert ran.err.count("30 requests a minute") == 1 and "Downloading: 288 of 288" in ran.err


def test_a_minute_used_up_by_another_program_is_waited_out(ercot):
    ercot.documents = [disclosure()]
    ercot.mishap("list", Reply(429, headers={"Retry-After": "1"}), when=lambda request: request.seconds < 60)
    assert fetch().status == 0 and holds_just(ercot.documents)
    times = [each.seconds for each in ercot.requests("list")[:7]]
    assert [later - earlier for earlier, later in pairwise(times)] == [1, 2, 4, 8, 16, 32]


@pytest.mark.parametrize("reply", [error(404), as_json({}), as_json({"downloadLimit": None})])
def test_with_no_stated_limit_the_catalogues_is_used(ercot, reply):
    ercot.documents = series("NP6-323-CD", f"{DAY}T00:00:20", 120)
    ercot.mishap("describe", reply)
    assert fetch().status == 0
    assert [len(each.ids) for each in ercot.requests("batch")] == [50, 50, 20]


def test_a_batch_that_is_refused_for_its_size_is_halved(ercot):
    ercot.documents, ercot.limits["NP6-323-CD"] = hourly(), 6
    ercot.mishap("describe", error(404))
    assert fetch().status == 0 and holds_just(ercot.documents) and ercot.clock.seconds == 0


def test_the_token_is_renewed_before_it_expires(ercot):
    ercot.documents, ercot.limits["NP6-323-CD"] = hourly(), 2
    ercot.mishap("batch", lambda request, usual: ercot.clock.sleep(600) or usual)
    assert fetch().status == 0
    assert len(ercot.tokens) == 2 and 401 not in [each.reply.status for each in ercot.log]


def test_a_token_that_expires_early_is_replaced_once(ercot):
    ercot.documents, ercot.token_seconds = [disclosure(), *hourly()], 100
    ercot.mishap("file", lambda request, usual: ercot.clock.sleep(101) or usual)
    assert fetch().status == 0 and holds_just(ercot.documents)
    assert len(ercot.tokens) == 2 and [each.reply.status for each in ercot.log].count(401) == 1


@pytest.mark.parametrize(
    ("name", "sign_ins"), [("ERCOT_API_PASSWORD", 1), ("ERCOT_PUBLIC_API_SUBSCRIPTION_KEY", 2)]
)
def test_a_wrong_account_stops_the_fetch_at_once(ercot, monkeypatch, name, sign_ins):
    monkeypatch.setenv(name, "mistyped")
    ran = fetch()
    assert ran.status == 2 and name in ran.err and not OUT.exists()
    assert len(ercot.requests("token")) == sign_ins and ercot.clock.seconds == 0


@pytest.mark.parametrize("fault", ["left out", "damaged"])
def test_only_what_a_batch_lacks_is_asked_for_again(ercot, fault):
    def spoil(request, usual):
        spoilt = [replace(each, content=flipped(each.content)) for each in usual.documents[:3]]
        return batch_of(usual.documents[3:] + spoilt * (fault == "damaged"))

    ercot.documents = hourly()
    ercot.mishap("batch", spoil, times=1)
    assert fetch().status == 0 and holds_just(ercot.documents)
    assert [len(each.ids) for each in ercot.requests("batch")] == [24, 3]


def test_a_file_that_is_listed_before_it_can_be_had_is_waited_for(ercot):
    ercot.documents = [disclosure()]
    ercot.mishap("file mis-file", error(400), when=lambda request: request.seconds < 10)
    assert fetch().status == 0 and holds_just(ercot.documents)


@pytest.mark.parametrize(
    ("reply", "reason"),
    sampled(
        [
            (error(404), "404 Not Found"),
            (error(500), "500 Internal Server Error"),
            (Reply(200, BLOCK_PAGE), "outside the United States"),
            (Reply(body=flipped(zipped({"a.csv": "1,2,3\n" * 50}))), "damaged"),
            (Reply(body=zipped({})), "empty"),
        ]
    ),
    ids=["404", "500", "block page", "damaged", "empty"],
)
def test_one_file_that_keeps_failing_does_not_stop_the_rest(ercot, reply, reason):
    ercot.documents = [*hourly(), *hourly("NP6-788-CD"), disclosure()]
    bad, *good = ercot.documents
    ercot.mishap("file batch", reply, when=lambda request: bad.id in request.ids)
    data = fetch_json(status=1)
    assert holds_just(good) and set(ercot.sent.values()) == {1} and ercot.clock.seconds < 20
    (failure,) = data["failures"]
    assert reason in failure and "20260812.000020" in failure and statuses(data)["adders"] == "failed"
    ercot.recover()
    assert fetch_json()["downloaded"] == 1


def test_the_public_site_gives_what_the_api_cannot(ercot):
    ercot.documents = [disclosure()]
    ercot.mishap("file", error(404))
    assert fetch().status == 0 and holds_just(ercot.documents) and ercot.clock.seconds == 0


@pytest.mark.slow
def test_an_outage_is_waited_out_once_and_then_reported(ercot):
    ercot.documents = series("NP6-323-CD", f"{DAY}T00:00:20", 288)
    ercot.mishap("file batch", error(503))
    assert "288 files could not be fetched" in fetch_json(status=1)["failures"][0]
    assert len(ercot.requests("file batch")) < 60
    ercot.recover()
    ends = ercot.clock.seconds + 120
    ercot.mishap("file batch", error(503), when=lambda request: request.seconds < ends)
    assert fetch().status == 0 and holds_just(ercot.documents)


def test_a_public_site_that_is_down_loses_nothing_that_the_api_gives(ercot):
    ercot.documents = [disclosure(), *hourly()]
    ercot.mishap("mis-list", Reply(403, BLOCK_PAGE))
    data = fetch_json(status=1, last="2026-08-13")
    assert statuses(data, "2026-08-13")["disclosure"] == "not_posted"
    (failure,) = data["failures"]
    assert "public site" in failure and "Reissues may be missing" in failure
    assert holds_just(ercot.documents) and ercot.clock.seconds == 1 + 2 + 4 + 8


def test_a_product_that_the_api_does_not_know_is_only_noted(ercot):
    ercot.documents = [disclosure()]
    del ercot.limits["NP6-324-CD"]
    ran = fetch()
    assert ran.status == 0 and "does not know NP6-324-CD" in ran.words


@pytest.mark.parametrize("documents", [[], None, ""])
def test_any_form_of_an_empty_list_is_no_failure(ercot, documents):
    ercot.mishap("mis-list", as_json({"ListDocsByRptTypeRes": {"DocumentList": documents}}))
    ercot.mishap("list", as_json({"_meta": {"totalPages": 0}, "archives": documents}))
    assert fetch_json()["downloaded"] == 0 and not OUT.exists()


def test_an_entry_that_cannot_be_read_is_reported(ercot):
    entries = [{"docId": "../1", "postDatetime": f"{DAY}T01:00"}, {"docId": 1, "postDatetime": "soon"}, None]
    ercot.mishap("list", as_json({"archives": entries}), times=1)
    assert "3 files in it had no readable id" in fetch_json(status=1)["failures"][0]


def test_a_block_page_everywhere_is_explained(ercot, monkeypatch):
    ercot.mishap("token mis-list", Reply(200, BLOCK_PAGE))
    with_account = fetch()
    sign_out(monkeypatch)
    for ran in (with_account, fetch()):
        assert ran.status == 2 and "outside the United States" in ran.err


def test_a_server_that_cannot_be_reached_is_explained(monkeypatch):
    with StandIn(Clock(DAY)) as stopped:
        stopped.take_requests(monkeypatch)
    ran = fetch()
    assert ran.status == 2 and "cannot be reached" in ran.err
