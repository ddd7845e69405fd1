"""A polite HTTP client: paced, with time-outs and a bounded number of retries."""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import httpx

from unitavg_cli.errors import UnitavgError
from unitavg_cli.fetching.network import EnvironmentTransport
from unitavg_cli.version import __version__

Parsed = TypeVar("Parsed")

REPLY_BYTES = 50 * 2**20
LONGEST_WAIT = 300  # seconds; a server that asks for more is left alone
DEADLINE = 10  # time-outs that one reply may take in all


class BadReplyError(Exception):
    """A reply is not what was asked for. Asking again may help."""


class Client:
    def __init__(self, pause: float, timeout: float, retries: int) -> None:
        self.pause, self.timeout, self.retries = pause, timeout, retries
        self._http = httpx.Client(
            headers={"User-Agent": f"unitavg/{__version__}"},
            timeout=timeout,
            follow_redirects=True,
            transport=EnvironmentTransport(),
            trust_env=False,
        )
        self._not_before = 0.0

    def close(self) -> None:
        self._http.close()

    def get(self, url: str, parse: Callable[[bytes], Parsed]) -> Parsed:
        """Ask until `parse` takes the reply without a BadReplyError."""
        for attempt in range(1, self.retries + 2):
            time.sleep(max(self._not_before - time.monotonic(), 0))
            wait = self.pause * 2**attempt
            try:
                content = self._download(url)
                self._not_before = time.monotonic() + self.pause
                return parse(content)
            except httpx.HTTPStatusError as error:
                status, asked = error.response.status_code, _retry_after(error.response)
                cause, wait = f"HTTP {status}", max(wait, asked)
                if asked > LONGEST_WAIT:
                    cause += f", and the server asks to wait {asked:.0f} s"
                if asked > LONGEST_WAIT or (status < 500 and status not in (408, 429)):
                    break
            except (httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
                cause = f"not a valid address ({error})"
                break
            except (httpx.HTTPError, BadReplyError) as error:
                cause = str(error) or type(error).__name__
            self._not_before = time.monotonic() + min(wait, LONGEST_WAIT)
        raise UnitavgError(f"{url}: {cause.rstrip('.')} (tried {attempt} time(s)).")

    def _download(self, url: str) -> bytes:
        deadline, content = time.monotonic() + DEADLINE * self.timeout, bytearray()
        with self._http.stream("GET", url) as response:
            response.raise_for_status()
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > REPLY_BYTES or time.monotonic() > deadline:
                    raise BadReplyError("the reply is too large or too slow")
        return bytes(content)


def _retry_after(response: httpx.Response) -> float:
    header = response.headers.get("Retry-After", "0").strip()
    try:
        if header.isdigit():
            return float(header)
        moment: datetime = parsedate_to_datetime(header)
        return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    except ValueError:
        return 0
