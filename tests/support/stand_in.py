"""A stand-in for ERCOT's API, its sign-in and its public site: a real HTTP server on loopback."""

import json
import os
import threading
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from rdpa.common.times import CENTRAL
from support.postings import CATALOGUE
from support.reports import zipped

ACCOUNT = {
    "ERCOT_API_USERNAME": "jo.trader@example.com",
    "ERCOT_API_PASSWORD": "c0rrect horse&battery",
    "ERCOT_PUBLIC_API_SUBSCRIPTION_KEY": "5f1d9e77ab0c4d21b3e8",
}
USERNAME, PASSWORD, KEY = ACCOUNT.values()
BLOCK_PAGE = b"<html><body><h1>Access Denied</h1>Error 16</body></html>"
_API = "/api/public-reports/"


class Clock:
    """Moves only when told to, or when something sleeps on it. It can replace the module `time`."""

    def __init__(self, start):
        self.start, self.seconds = datetime.fromisoformat(start), 0.0

    @property
    def now(self):
        return self.start + timedelta(seconds=self.seconds)

    def move_to(self, moment):
        self.seconds = (datetime.fromisoformat(moment) - self.start).total_seconds()

    def monotonic(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    reason: str | None = None
    is_dropped: bool = False  # after half of the body
    documents: list = field(default_factory=list)


@dataclass
class Request:
    """`kind` is token, describe, list, file, batch, mis-list, mis-file or other."""

    kind: str
    product: str
    ids: list
    target: str
    query: dict
    headers: dict
    body: bytes
    seconds: float
    reply: Reply | None = None

    @property
    def is_api(self):
        return self.kind in ("describe", "list", "file", "batch")


def as_json(data, status=200):
    return Reply(status, json.dumps(data).encode())


def error(status, message="No."):
    return as_json(
        {"timestamp": "", "code": status, "status": "ERROR", "message": message, "data": {}}, status
    )


class StandIn:
    """Serves the `documents` that its clock has reached, and keeps a `log` of requests."""

    def __init__(self, clock, tls=None):
        self.clock, self.documents, self.log = clock, [], []
        self.limits = {product: facts[2] for product, facts in CATALOGUE.items() if facts[2]}
        self.page_size, self.requests_a_minute, self.token_seconds = 1000, 30, 3600
        self.tokens, self._mishaps = {}, []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *raised):
        self._server.shutdown()
        self._server.server_close()

    @property
    def addresses(self):
        paths = {"API": _API.rstrip("/"), "TOKEN": "/token", "MIS": ""}
        return {f"RDPA_ERCOT_{name}_URL": self.url + path for name, path in paths.items()}

    def take_requests(self, monkeypatch):
        """Points every fetch, in this process or a child, here and nowhere else, with the account set."""
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            monkeypatch.delenv(name)
        # Without NO_PROXY, Windows and macOS fall back on the system's proxy.
        for name, value in (self.addresses | ACCOUNT | {"NO_PROXY": "*"}).items():
            monkeypatch.setenv(name, value)

    def mishap(self, kinds, reply, times=None, when=lambda request: True):
        """`reply` replaces the usual one, or is a function of the request and the usual one."""
        self._mishaps.append({"kinds": kinds.split(), "reply": reply, "times": times, "when": when})

    def recover(self):
        self._mishaps.clear()

    def requests(self, kinds):
        return [each for each in self.log if each.kind in kinds.split()]

    @property
    def sent(self):
        """How many times each document has gone out whole."""
        replies = (each.reply for each in self.log if each.reply and not each.reply.is_dropped)
        return Counter(document for reply in replies for document in reply.documents)

    def answer(self, target, headers, body):
        url = urlsplit(target)
        query = dict(parse_qsl(url.query))
        request = Request(*_classify(url.path, query, body), target, query, headers, body, self.clock.seconds)
        reply = (request.is_api and self._refusal(request)) or self._usual(request)
        self.log.append(request)
        for each in self._mishaps:
            if request.kind in each["kinds"] and each["times"] != 0 and each["when"](request):
                each["times"] = each["times"] and each["times"] - 1
                reply = each["reply"](request, reply) if callable(each["reply"]) else each["reply"]
                break
        request.reply = reply
        return reply

    def _refusal(self, request):
        recent = sum(each.is_api and each.seconds >= request.seconds - 60 for each in self.log)
        if recent >= self.requests_a_minute:
            return as_json({"error_key": "throttled", "error_message": "Too Many Requests"}, 429)
        expiry = self.tokens.get(request.headers.get("authorization", "").removeprefix("Bearer "), -1)
        if request.seconds > expiry or request.headers.get("ocp-apim-subscription-key") != KEY:
            return error(401)
        return None if request.product in self.limits else error(404)

    def _usual(self, request):
        match request.kind:
            case "token":
                return self._token(dict(parse_qsl(request.body.decode())))
            case "describe":
                return as_json({"emilId": request.product, "downloadLimit": self.limits[request.product]})
            case "list":
                return self._archive_page(request)
            case "mis-list":
                listed = [_mis_entry(each) for each in self._on_mis() if each.product == request.product]
                return as_json({"ListDocsByRptTypeRes": {"DocumentList": listed}})
            case "mis-file":
                found = [each for each in self._on_mis() if (each.mis_id or each.id) in request.ids]
            case _:
                found = [each for each in self._in_api(request.product) if each.id in request.ids]
        if not found:
            return error(404)
        if request.kind != "batch":
            return Reply(body=found[0].content, documents=found)
        return error(400) if len(request.ids) > self.limits[request.product] else batch_of(found)

    def _token(self, form):
        if [form.get(name) for name in ("grant_type", "username", "password")] != [
            "password",
            USERNAME,
            PASSWORD,
        ]:
            return as_json({"error": "access_denied"}, 400)
        token = f"eyJhbGciOi.stand-in-token-{len(self.tokens)}.c2lnbmVk"
        self.tokens[token] = self.clock.seconds + self.token_seconds
        return as_json({"access_token": "not-this-one", "id_token": token, "expires_in": "3600"})

    def _posted(self):
        now = self.clock.now
        return sorted(
            (each for each in self.documents if each.posted <= now), key=lambda each: now - each.posted
        )

    def _on_mis(self):
        now = self.clock.now
        return [each for each in self._posted() if (now - each.posted).days < CATALOGUE[each.product][1]]

    def _in_api(self, product):
        return [each for each in self._posted() if each.in_api and each.product == product]

    def _archive_page(self, request):
        start = datetime.fromisoformat(request.query["postDatetimeFrom"])
        end = datetime.fromisoformat(request.query.get("postDatetimeTo", self.clock.now.isoformat()))
        found = [each for each in self._in_api(request.product) if start <= each.posted <= end]
        size, page = min(int(request.query["size"]), self.page_size), int(request.query["page"])
        archives = [
            {
                "docId": each.id,
                "friendlyName": each.title,
                "postDatetime": f"{each.posted.isoformat()}.000",
                "_links": {"endpoint": {"href": f"{self.url}/elsewhere?download={each.id}"}},
            }
            for each in found[(page - 1) * size : page * size]
        ]
        meta = {"totalRecords": len(found), "totalPages": -(-len(found) // size), "currentPage": page}
        return as_json({"_meta": meta, "product": {"emilId": request.product}, "archives": archives})


def batch_of(documents):
    """In an order that is neither the request's nor its reverse."""
    mixed = documents[1::2] + documents[::2]
    return Reply(body=zipped({f"{each.id}.{each.name}": each.content for each in mixed}), documents=documents)


def _mis_entry(document):
    entry = {
        "DocID": str(document.mis_id or document.id),
        "PublishDate": document.posted.replace(tzinfo=CENTRAL).isoformat(),
        "FriendlyName": document.title,
        "ConstructedName": document.name,
        "ContentSize": str(len(document.content)),
        "Extension": "zip",
    }
    return {"Document": entry}


def _classify(path, query, body):
    if path == "/misapp/servlets/IceDocListJsonWS":
        products = {str(facts[0]): product for product, facts in CATALOGUE.items()}
        return "mis-list", products[query["reportTypeId"]], []
    if path == "/misdownload/servlets/mirDownload":
        return "mis-file", "", [int(query["doclookupId"])]
    match path.removeprefix(_API).split("/"):
        case ["", "token"]:
            return "token", "", []
        case ["archive", product, "download"]:
            return "batch", product.upper(), json.loads(body)["docIds"]
        case ["archive", product] if "download" in query:
            return "file", product.upper(), [int(query["download"])]
        case ["archive", product]:
            return "list", product.upper(), []
        case [product]:
            return "describe", product.upper(), []
    return "other", "", []


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        with suppress(ConnectionError):  # a client may be killed, or leave an error's body unread
            super().handle()

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name.lower(): value for name, value in self.headers.items()}
        reply = self.server.stand_in.answer(self.path, headers, body)
        self.send_response(reply.status, reply.reason)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body[: len(reply.body) // 2] if reply.is_dropped else reply.body)
        self.close_connection = reply.is_dropped

    do_POST = do_GET

    def log_message(self, *parts):
        """The stand-in keeps its own log."""
