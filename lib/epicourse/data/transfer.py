"""Get one file from the network: try each address, wait and try again, and name what went wrong."""

import email.utils
import sys
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from tqdm import tqdm
from urllib3.exceptions import ProtocolError, ReadTimeoutError

from epicourse.files import replacing
from epicourse.language import phrase, tr

TIMEOUT_SECONDS = (4, 10)  # to connect, and for each further piece of the file
PAUSES = (1, 3)  # seconds before the second and the third round of tries
LONGEST_WAIT = 60  # seconds that a server may ask us to wait
REST_SECONDS = 300  # for which a host that we gave up on is not asked again
# One more than the tries for a file, so that a single bad file does not condemn its host.
MOST_FAILURES_IN_A_ROW = len(PAUSES) + 2


class TransferError(Exception):
    """Every address failed. The message has a clause for each."""


@dataclass(frozen=True)
class Failure:
    cause: str  # a clause about a `{host}`, and perhaps a `{detail}`, not yet translated
    may_pass: bool = False  # so that another try is worth it
    whole_host: bool = False  # other files would fail in the same way
    wait: float = 0  # seconds that the server asked for
    detail: str | float = ""

    def final(self) -> "Failure":
        return replace(self, may_pass=False, whole_host=False, wait=0)

    def in_words(self, address: str) -> str:
        return tr(self.cause, host=_host(address), detail=self.detail)


@dataclass
class Hosts:
    """What we have learnt of each host, so that a bad one costs one wait, not one for each file."""

    failures_in_a_row: Counter[str] = field(default_factory=Counter)
    resting: dict[str, tuple[float, Failure]] = field(default_factory=dict)

    def rest(self, host: str, failure: Failure) -> None:
        until = time.monotonic() + max(REST_SECONDS, failure.wait)
        self.resting[host] = until, failure.final()

    def known_failure(self, host: str) -> Failure | None:
        until, failure = self.resting.get(host, (0, None))
        return failure if failure and time.monotonic() < until else None


hosts = Hosts()


def transfer(addresses: Sequence[str], sha256: str, path: Path) -> None:
    """Download to `path`, where the file appears only once its hash has been checked."""
    failures: dict[str, Failure] = {}
    hopeful = list(addresses)
    for pause in (*PAUSES, None):
        for address in hopeful:
            failure = _try(address, sha256, path)
            if failure is None:
                return
            failures[address] = failure
        hopeful = [address for address in hopeful if failures[address].may_pass]
        if not hopeful or pause is None:
            break
        wait = max(pause, *(failures[address].wait for address in hopeful))
        cause = failures[hopeful[0]].in_words(hopeful[0])
        print(
            tr(
                "{file}: {cause}. Trying again in {wait:.0f} s.",
                file=path.name,
                cause=cause,
                wait=wait,
            ),
            file=sys.stderr,
        )
        time.sleep(wait)

    for address, failure in failures.items():
        if failure.whole_host:
            hosts.rest(_host(address), failure)
    causes = (failure.in_words(address) for address, failure in failures.items())
    raise TransferError("; ".join(dict.fromkeys(causes)))


def _host(address: str) -> str:
    return urlsplit(address).netloc


def _try(address: str, sha256: str, path: Path) -> Failure | None:
    host = _host(address)
    if known := hosts.known_failure(host):
        return known
    try:
        pooch.get_logger().setLevel("WARNING")
        with replacing(path) as scratch:
            pooch.retrieve(address, sha256, scratch.name, path.parent, downloader=_stream)
            scratch.chmod(0o644)  # pooch leaves it private, and a class may share this folder
    except requests.RequestException as error:
        failure = _diagnose(error)
    except ValueError:  # how pooch reports a wrong hash
        failure = Failure(phrase("{host} sent something with the wrong hash, such as a login page"))
    else:
        hosts.failures_in_a_row[host] = 0
        return None

    if failure.may_pass:
        hosts.failures_in_a_row[host] += 1
    hopeless = failure.whole_host and not failure.may_pass
    if hopeless or hosts.failures_in_a_row[host] >= MOST_FAILURES_IN_A_ROW:
        hosts.rest(host, failure)
        return failure.final()
    return failure


def _stream(address: str, target: str, _: object) -> None:
    """pooch's own downloader fills its progress bar to the end, whatever has arrived."""
    with requests.get(address, stream=True, timeout=TIMEOUT_SECONDS) as response:
        response.raise_for_status()
        packed = "Content-Encoding" in response.headers  # then the length is not the file's
        size = None if packed else int(response.headers.get("Content-Length", 0))
        name = urlsplit(address).path.rpartition("/")[2]
        bar = tqdm(desc=name, total=size, unit="B", unit_scale=True, file=sys.stderr)
        with bar, Path(target).open("wb") as file:
            for piece in response.iter_content(2**14):
                bar.update(file.write(piece))


def _diagnose(error: requests.RequestException) -> Failure:
    if error.response is not None:
        return _refusal(error.response)
    if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(error).upper():
        cause = phrase(
            "{host} has a certificate that was not accepted (check this computer's clock, or set "
            "REQUESTS_CA_BUNDLE to your network's own)"
        )
        return Failure(cause, whole_host=True)
    if isinstance(error, requests.ConnectTimeout):  # which has cost its wait already
        return Failure(phrase("{host} is out of reach"), whole_host=True)
    inner = error.args[0] if error.args else None
    if isinstance(inner, ReadTimeoutError):
        return Failure(phrase("{host} stalled"), may_pass=True)
    if isinstance(inner, ProtocolError):
        cause = phrase("{host} cut the connection, and the file was incomplete")
        return Failure(cause, may_pass=True)
    if isinstance(error, requests.ConnectionError):
        return Failure(phrase("{host} is out of reach"), may_pass=True, whole_host=True)
    return Failure(phrase("{host} failed ({detail})"), detail=str(error))


def _refusal(response: requests.Response) -> Failure:
    status, wait = response.status_code, _seconds(response.headers.get("Retry-After", ""))
    used_up = response.headers.get("X-RateLimit-Remaining") == "0"
    if status == 429 or (status == 403 and (wait or used_up)):
        cause = (
            phrase(
                "{host} has hit its rate limit for your network and asks for {detail:.0f} s (a "
                "class should share one folder)"
            )
            if wait
            else phrase(
                "{host} has hit its rate limit for your network (a class should share one folder)"
            )
        )
        may_pass = wait <= LONGEST_WAIT
        return Failure(cause, may_pass=may_pass, whole_host=True, wait=wait, detail=wait)
    may_pass = (status >= 500 or status == 408) and wait <= LONGEST_WAIT
    cause = phrase("{host} answered with error {detail}")
    return Failure(cause, may_pass=may_pass, wait=wait, detail=status)


def _seconds(retry_after: str) -> float:
    """Retry-After is a number of seconds, or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    when = email.utils.parsedate_tz(retry_after)
    return max(0, email.utils.mktime_tz(when) - time.time()) if when else 0
