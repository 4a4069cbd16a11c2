"""Sends requests to one server, with retries. No message quotes a reply, which might echo a secret."""

import json
import re
import ssl
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Protocol, TypeVar

import httpx

from rdpa.common.errors import RdpaError
from rdpa.common.package import VERSION
from rdpa.ercot.download.certificates import why_untrusted
from rdpa.ercot.download.pacing import LONGEST_WAIT, Pace, backoff
from rdpa.ercot.download.redaction import Secrets

TRIES = 5
_THROTTLED_TRIES = 8  # the waits between them add up to two minutes, which outlasts the rate limit's window
_MOST_REDIRECTS = 5
_MOST_JSON_BYTES = 1 << 27
_TIMEOUT = httpx.Timeout(120, connect=15)  # a large batch is slow to start
_HEAD_BYTES = 1 << 12
_BLOCK_PAGE = re.compile(rb"access denied|error 16|incapsula", re.IGNORECASE)
_BLOCKED = "a page saying that access is denied came back; ERCOT blocks addresses outside the United States"

T = TypeVar("T")


class RequestFailure(Exception):
    """A request failed. If `is_transient`, the same request may well succeed a moment later."""

    def __init__(
        self, reason: str, status: int = 0, is_transient: bool = True, retry_after: float = 0
    ) -> None:
        super().__init__(reason)
        self.status, self.is_transient, self.retry_after = status, is_transient, retry_after


class UntrustedServer(RequestFailure):
    """The server's certificate was refused, as it will be on every try."""

    def __init__(self, error: ssl.SSLCertVerificationError) -> None:
        super().__init__(why_untrusted(error), is_transient=False)


class Login(Protocol):
    def headers(self, url: httpx.URL) -> Mapping[str, str]: ...

    def forget_token(self) -> None: ...


def open_client(trust: ssl.SSLContext) -> httpx.Client:
    try:
        return httpx.Client(verify=trust, timeout=_TIMEOUT, headers={"User-Agent": f"rdpa/{VERSION}"})
    except (ValueError, ImportError, OSError, httpx.InvalidURL):
        hint = "Check HTTPS_PROXY and ALL_PROXY. A SOCKS proxy needs the package socksio."
        raise RdpaError("The proxy settings cannot be used.", hint) from None


class Connection:
    """A connection to one server. Only the API has a `login`, and only the API has a rate limit."""

    def __init__(
        self, client: httpx.Client, pace: Pace, secrets: Secrets, login: Login | None = None
    ) -> None:
        self._client, self._pace, self._secrets, self._login = client, pace, secrets, login
        self._is_failing = False

    def request(
        self, method: str, url: str, read: Callable[[httpx.Response], T], tries: int = TRIES, **content: Any
    ) -> T:
        """Returns what `read` makes of a good reply. Once a request runs out of tries, the next gets one."""
        tries, most_throttled = (1, 1) if self._is_failing else (tries, _THROTTLED_TRIES)
        failures, throttled, may_renew = 0, 0, True
        while True:
            try:
                with closing(self._send(method, httpx.URL(url), content)) as reply:
                    value = read(_checked(reply))
                self._is_failing = False
                return value
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                failure = _failure_of(error)
            except RequestFailure as error:
                failure = error
            if failure.status == httpx.codes.UNAUTHORIZED and self._login and may_renew:
                self._login.forget_token()
                may_renew = False
                continue
            if not failure.is_transient:
                raise failure
            is_throttled = failure.status == httpx.codes.TOO_MANY_REQUESTS
            throttled, failures = throttled + is_throttled, failures + (not is_throttled)
            if throttled >= most_throttled or failures >= tries:
                self._is_failing |= throttled == _THROTTLED_TRIES or failures == TRIES
                raise failure
            # ERCOT's Retry-After is too short, so it only ever lengthens the wait.
            self._pace.wait(max(backoff(throttled + failures), failure.retry_after), str(failure))

    def _send(self, method: str, url: httpx.URL, content: dict[str, Any]) -> httpx.Response:
        """Follows redirects here, because the library would pass the subscription key to any host."""
        for _ in range(_MOST_REDIRECTS + 1):
            reply = self._send_once(method, url, content)
            if reply.next_request is None:
                return reply
            reply.close()
            target = reply.next_request.url
            is_downgrade = target.scheme != "https" and target.scheme != url.scheme
            # The only request with form data is the one that holds the password.
            if "data" in content or is_downgrade or self._secrets.are_in(_added_text(url, target)):
                raise RequestFailure(
                    "it was redirected in a way that is not safe to follow", is_transient=False
                )
            if reply.next_request.method != method:
                method, content = reply.next_request.method, {}
            url = target
        raise RequestFailure("it was redirected too many times", is_transient=False)

    def _send_once(self, method: str, url: httpx.URL, content: dict[str, Any]) -> httpx.Response:
        if not self._login:
            return self._client.send(self._client.build_request(method, url, **content), stream=True)
        self._pace.wait_for_turn()
        request = self._client.build_request(method, url, headers=self._login.headers(url), **content)
        try:
            return self._client.send(request, stream=True)
        finally:
            self._pace.count_request()


def read_json(reply: httpx.Response) -> dict[str, Any]:
    body = _first_bytes(reply.iter_bytes(), _MOST_JSON_BYTES)
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise wrong_content(body, "the reply is not the JSON that was expected")
    return data


def save_reply(reply: httpx.Response, path: Path) -> None:
    with path.open("wb") as stream:
        stream.writelines(reply.iter_bytes())


def wrong_content(start: bytes, reason: str) -> RequestFailure:
    return RequestFailure(_BLOCKED if _is_block_page(start) else reason)


def _is_block_page(start: bytes) -> bool:
    return start.lstrip().startswith(b"<") and bool(_BLOCK_PAGE.search(start[:_HEAD_BYTES]))


def _added_text(url: httpx.URL, target: httpx.URL) -> str:
    return str(target).removeprefix(f"{url.scheme}://{url.netloc.decode()}")


def _checked(reply: httpx.Response) -> httpx.Response:
    status = reply.status_code
    if reply.is_success:
        return reply
    if status not in (401, 429) and _is_block_page(_first_bytes(reply.iter_bytes(), _HEAD_BYTES)):
        raise RequestFailure(_BLOCKED)
    reason = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
    after = reply.headers.get("Retry-After", "")
    seconds = min(float(after), LONGEST_WAIT) if re.fullmatch("[0-9]{1,9}", after) else 0
    raise RequestFailure(reason, status, reply.is_server_error or status in (408, 429), seconds)


def _first_bytes(blocks: Iterator[bytes], most: int) -> bytes:
    held = bytearray()
    while len(held) < most and (block := next(blocks, None)) is not None:
        held += block
    return bytes(held)


def _failure_of(error: BaseException) -> RequestFailure:
    cause: BaseException | None = error
    while cause := cause and (cause.__cause__ or cause.__context__):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return UntrustedServer(cause)
    if isinstance(error, httpx.TimeoutException):
        return RequestFailure("the server did not answer in time")
    if isinstance(error, httpx.ProxyError):
        return RequestFailure("the proxy refused the connection")
    if not isinstance(error, httpx.ConnectError):
        return RequestFailure("the connection dropped, or the reply was garbled")
    return RequestFailure("the server cannot be reached")
