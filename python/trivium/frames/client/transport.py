"""Posting a form by HTTP: redirects, servers that are busy, and a deadline."""

from __future__ import annotations

import contextlib
import datetime
import email.utils
import http.client
import itertools
import ssl
import time
import urllib.parse
import urllib.request
from dataclasses import dataclass

from ... import _core
from ...errors import DataError

_MOST_REDIRECTS = 5
_REDIRECTS = (301, 302, 303, 307, 308)
_SEE_OTHER = 303
_BUSY = (429, 503)
_FIRST_BACK_OFF_SECONDS = 0.25
_LONGEST_BACK_OFF_SECONDS = 30
_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes


def _seconds_to_wait(answer: Answer) -> float:
    asked = answer.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    with contextlib.suppress(ValueError, OverflowError):
        moment = email.utils.parsedate_to_datetime(asked)
        return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp() - time.time()
    return 0


class Transport:
    """For the requests of one query. Raises TimeoutError once its `seconds` have passed."""

    def __init__(
        self, seconds: float | None, retries: int, user_agent: str, ca_file: str | None
    ) -> None:
        self._deadline = None if seconds is None else time.monotonic() + seconds
        self._retries = retries
        self._headers = {
            "Accept": "application/sparql-results+json",
            "User-Agent": f"Trivium/{_core.version} {user_agent}".rstrip(),
        }
        try:
            trusted = ssl.create_default_context(cafile=ca_file) if ca_file else None
        except OSError as error:
            raise DataError(f"no certificate in PEM can be read from `{ca_file}`") from error
        # The usual opener follows a redirect without the form, and speaks FTP too.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler())
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.HTTPSHandler(context=trusted))
        self._opener.add_handler(urllib.request.UnknownHandler())

    def post(self, url: str, form: dict[str, str]) -> Answer:
        tries = itertools.count(1)
        while True:
            answer, tried = self._follow(url, urllib.parse.urlencode(form).encode()), next(tries)
            if answer.status not in _BUSY or tried > self._retries:
                return answer
            back_off = min(_FIRST_BACK_OFF_SECONDS * 2 ** (tried - 1), _LONGEST_BACK_OFF_SECONDS)
            pause = max(back_off, _seconds_to_wait(answer))
            if pause > (self._seconds_left() or _PATIENCE_SECONDS):
                return answer
            time.sleep(pause)

    def _follow(self, url: str, form: bytes | None) -> Answer:
        for _ in range(_MOST_REDIRECTS + 1):
            answer = self._send(url, form)
            if answer.status not in _REDIRECTS or "Location" not in answer.headers:
                return answer
            target = urllib.parse.urljoin(url, answer.headers["Location"])
            schemes = [urllib.parse.urlsplit(each).scheme for each in (url, target)]
            if schemes[1] not in ("https", schemes[0]):
                raise DataError(f"{url} redirects from {schemes[0]} to {schemes[1]}")
            url, form = target, None if answer.status == _SEE_OTHER else form
        raise DataError(f"{url} redirects more than {_MOST_REDIRECTS} times")

    def _send(self, url: str, form: bytes | None) -> Answer:
        request = urllib.request.Request(url, form, self._headers)
        body = bytearray()
        with self._opener.open(request, timeout=self._seconds_left()) as response:
            while piece := response.read1(1 << 20):
                body += piece
                self._seconds_left()
            return Answer(response.status, response.headers, bytes(body))

    def _seconds_left(self) -> float | None:
        if self._deadline is None:
            return None
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError
        return left
