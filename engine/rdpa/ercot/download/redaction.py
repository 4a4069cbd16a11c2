"""Takes secrets out of text that a server sent, in case it echoes one."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote_plus

_HIDDEN = "hidden"
# A server may escape or replace the punctuation in a secret.
_PUNCTUATION = r"(?:%[0-9a-f]{2}|\\[ux][0-9a-f]{2,4}|&#?\w{2,6};|[^a-z0-9]){0,40}"
_SHORT = 6  # a shorter secret could be part of any word, so it counts only as a whole word
_HTTP_LOGS = ("httpx", "httpcore.http11", "httpcore.http2", "httpcore.proxy")


class Secrets(logging.Filter):
    def __init__(self) -> None:
        super().__init__()
        self._patterns: list[re.Pattern[str]] = []

    def add(self, secret: str) -> None:
        words = re.findall("[A-Za-z0-9]+", secret)
        loose = _PUNCTUATION.join(words)
        if len("".join(words)) < _SHORT:
            loose = rf"(?<![a-z0-9]){re.escape(secret)}(?![a-z0-9])"
        self._patterns.append(re.compile(loose, re.IGNORECASE))
        # One secret may be part of another.
        self._patterns.sort(key=lambda pattern: -len(pattern.pattern))

    def removed_from(self, text: str) -> str:
        for pattern in self._patterns:
            text = pattern.sub(_HIDDEN, text)
        return text

    def are_in(self, text: str) -> bool:
        return any(self.removed_from(form) != form for form in (text, unquote_plus(text)))

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = self.removed_from(record.getMessage()), ()
        return True

    @contextmanager
    def kept_out_of_logs(self) -> Iterator[None]:
        """Filters the HTTP library's logs, which show each reply's status line and headers when turned on."""
        for name in _HTTP_LOGS:
            logging.getLogger(name).addFilter(self)
        try:
            yield
        finally:
            for name in _HTTP_LOGS:
                logging.getLogger(name).removeFilter(self)
