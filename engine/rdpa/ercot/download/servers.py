"""The two routes to ERCOT's files, its API and its public site: how each lists and serves them."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx

from rdpa.common.errors import RdpaError
from rdpa.ercot.download.certificates import trusting_context
from rdpa.ercot.download.connection import Connection, RequestFailure, open_client, read_json, save_reply
from rdpa.ercot.download.login import TokenLogin
from rdpa.ercot.download.pacing import Pace
from rdpa.ercot.download.posting import Posting, Route, is_xml_twin, read_posting
from rdpa.ercot.download.products import Product, Window
from rdpa.ercot.download.redaction import Secrets
from rdpa.ercot.download.settings import KEY, Settings
from rdpa.ercot.download.zips import check_zip, unpack_batch

_MOST_IDS = 1000  # in a page of a listing, and in a batch
_NOT_A_LISTING = "the reply is not a list of files"


@dataclass
class Listing:
    postings: dict[int, Posting] = field(default_factory=dict)
    unreadable: int = 0


@dataclass(repr=False)
class _Server:
    connection: Connection
    url: str
    secrets: Secrets

    def _add(self, listing: Listing, route: Route, number: object, title: object, posted: object) -> None:
        if not is_xml_twin(title := self.secrets.removed_from(str(title or ""))):
            try:
                posting = read_posting(route, number, title, posted)
                listing.postings[posting.id] = posting
            except ValueError:
                listing.unreadable += 1

    def _get_file(self, path: str, number: int, staging: Path, tries: int) -> dict[int, Path]:
        def read(reply: httpx.Response) -> dict[int, Path]:
            save_reply(reply, target := staging / str(number))
            check_zip(target)
            return {number: target}

        return self.connection.request("GET", f"{self.url}{path}{number}", read, tries)


class PublicSite(_Server):
    """MIS, which needs no login. It lists all that it still has of a product, and gives a file at a time."""

    route = Route.MIS

    def listing(self, product: Product, windows: Sequence[Window]) -> Listing:
        url = f"{self.url}/misapp/servlets/IceDocListJsonWS?reportTypeId={product.type_id}"
        reply, listing = self.connection.request("GET", url, read_json), Listing()
        if "ListDocsByRptTypeRes" not in reply:
            raise RequestFailure(_NOT_A_LISTING)
        for entry in _entries(_mapping(reply["ListDocsByRptTypeRes"]).get("DocumentList")):
            document = _mapping(entry.get("Document"))
            if not is_xml_twin(str(document.get("ConstructedName"))):
                self._add(listing, self.route, *map(document.get, ("DocID", "FriendlyName", "PublishDate")))
        return listing

    def batch_size(self, product: Product) -> int:
        return 1

    def get(self, product: Product, ids: Sequence[int], staging: Path, tries: int) -> dict[int, Path]:
        return self._get_file("/misdownload/servlets/mirDownload?doclookupId=", ids[0], staging, tries)


@dataclass(repr=False)
class Archive(_Server):
    """The API's archive. Addresses are built here, and the links in its replies are never followed."""

    route = Route.API
    _has_answered: bool = False
    _batch_sizes: dict[Product, int] = field(default_factory=dict)

    def listing(self, product: Product, windows: Sequence[Window]) -> Listing:
        listing = Listing()
        for window in windows:
            self._add_pages(listing, product, window)
        return listing

    def _add_pages(self, listing: Listing, product: Product, window: Window) -> None:
        start, end = window
        until = "" if end == datetime.max else f"&postDatetimeTo={end.isoformat()}"
        query = f"postDatetimeFrom={start.isoformat()}{until}&size={_MOST_IDS}"
        previous = None
        for page in itertools.count(1):
            reply = self._page(f"{self.url}/archive/{product.id.lower()}?{query}&page={page}")
            entries = _entries(reply.get("archives"))
            if entries == previous:
                raise RequestFailure("the server gave the same page of its list twice")
            for entry in entries:
                self._add(listing, self.route, *map(entry.get, ("docId", "friendlyName", "postDatetime")))
            pages = _count(_mapping(reply.get("_meta")).get("totalPages"))
            if not entries or (page >= pages if pages else len(entries) < _MOST_IDS):
                break
            previous = entries

    def batch_size(self, product: Product) -> int:
        """Asks the API for its batch limit. If it does not say, the limit in ERCOT's catalogue is used."""
        if product not in self._batch_sizes:
            stated = 0
            with suppress(RequestFailure):
                reply = self.connection.request("GET", f"{self.url}/{product.id.lower()}", read_json, tries=2)
                stated = _count(reply.get("downloadLimit"))
            self._batch_sizes[product] = min(stated or product.batch, _MOST_IDS)
        return self._batch_sizes[product]

    def get(self, product: Product, ids: Sequence[int], staging: Path, tries: int) -> dict[int, Path]:
        """Downloads files, and returns the valid ones, which may be only some of those asked for."""
        path = f"/archive/{product.id.lower()}"
        if len(ids) == 1:
            return self._get_file(f"{path}?download=", ids[0], staging, tries)

        def read(reply: httpx.Response) -> dict[int, Path]:
            save_reply(reply, batch := staging / "batch")
            if not (found := unpack_batch(batch, set(ids))):
                raise RequestFailure("the batch holds none of the files asked for", is_transient=False)
            return found

        return self.connection.request(
            "POST", f"{self.url}{path}/download", read, tries, json={"docIds": ids}
        )

    def _page(self, url: str) -> dict[str, Any]:
        try:
            reply = self.connection.request("GET", url, read_json)
        except RequestFailure as failure:
            if failure.status == httpx.codes.UNAUTHORIZED and not self._has_answered:
                cause = f"ERCOT's API refused the account, even with a new token: {failure}."
                raise RdpaError(cause, f"Check {KEY}.") from None
            raise
        if not reply.keys() & {"archives", "_meta"}:
            raise RequestFailure(_NOT_A_LISTING)
        self._has_answered = True
        return reply


Server = Archive | PublicSite


@contextmanager
def open_servers(settings: Settings, pace: Pace) -> Iterator[list[Server]]:
    """Opens the servers, the preferred one first. Each has its own client, so they share no cookies."""
    secrets, trust = Secrets(), trusting_context()
    with secrets.kept_out_of_logs(), open_client(trust) as public_client:
        public = PublicSite(Connection(public_client, pace, secrets), settings.mis_url, secrets)
        if not settings.account:
            yield [public]
            return
        with open_client(trust) as client:
            login = TokenLogin(settings.account, settings, client, pace, secrets)
            yield [Archive(Connection(client, pace, secrets, login), settings.api_url, secrets), public]


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _entries(value: object) -> list[dict[str, Any]]:
    """Reads a list of entries. ERCOT may send a list of one as the entry itself, and an empty one as null."""
    return [_mapping(item) for item in value] if isinstance(value, list) else [_mapping(value)] * bool(value)


def _count(value: object) -> int:
    try:
        return max(int(str(value)), 0)
    except ValueError:
        return 0
