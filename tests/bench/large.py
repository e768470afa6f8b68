"""One very large signed message, and what it does to small ones on other connections."""

import base64
import multiprocessing
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from tests.bench.clients import by_milter, by_smtp
from tests.support.dns import DnsServer, TableResolver
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost
from tests.support.signing import signed
from tests.support.sink import Sink

SIZE = 25 * 2**20
HEADERS = b"From: ann@shop.example\r\nTo: user@example.org\r\nSubject: Drawings\r\nMIME-Version: 1.0\r\n"
SMALL = HEADERS + b"\r\nThe drawings follow in a moment.\r\n"


class Figures(NamedTuple):
    door: str
    seconds: float
    idle_ms: float  # a small message's median, with nothing else going on
    median_ms: float
    slowest_ms: float


def large_message():
    attachment = base64.encodebytes(random.Random(0).randbytes(SIZE * 57 // 78))
    return (
        HEADERS + b'Content-Type: multipart/mixed; boundary="part"\r\n\r\n'
        b"--part\r\nContent-Type: text/plain\r\n\r\nHere they are.\r\n"
        b'--part\r\nContent-Type: application/pdf; name="drawings.pdf"\r\nContent-Transfer-Encoding: base64\r\n\r\n'
        + attachment
        + b"--part--\r\n"
    )


def measure(folder, settings):
    table, path = TableResolver(), folder / "large.eml"
    path.write_bytes(signed(large_message(), table, "shop.example"))
    milter, proxy = free_port(), free_port()
    with DnsServer(table) as dns, Sink() as sink:
        settings = settings | {
            "workers": 1,  # a second worker would take the small messages, and hide a stall
            "dns": {"nameservers": [dns.address]},
            "milter": {"listen": f"{HOST}:{milter}"},
            "proxy": {"listen": f"{HOST}:{proxy}", "upstream": sink.address},
        }
        with Gatepost(folder / "large", settings):
            answer, through_milter = _alongside_small("milter", by_milter, (HOST, milter), path)
            _, through_proxy = _alongside_small("proxy", by_smtp, (HOST, proxy), path)
    relayed = max((message.data for message in sink.messages), key=len)
    if "dkim=pass" not in answer.headers["Authentication-Results"] or b"dkim=pass" not in relayed[:4096]:
        raise RuntimeError("the large message's signature was not verified, so its time means nothing")
    return [through_milter, through_proxy]


def _alongside_small(door, send, address, path):
    # From another process, so that preparing 25 MB does not hold up the thread that times the small ones.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(int).result()
        idle = [_small(send, address) for _ in range(20)]
        large, busy = pool.submit(_send_file, send, address, path), []
        while not large.done():
            busy.append(_small(send, address))
    outcome = large.result()
    return outcome, Figures(door, outcome.seconds, statistics.median(idle), statistics.median(busy), max(busy))


def _small(send, address):
    time.sleep(0.01)
    outcome = send(address, SMALL)
    if outcome.action != "accept":
        raise RuntimeError(f"a small message got {outcome.action}")
    return outcome.seconds * 1000


def _send_file(send, address, path):
    return send(address, path.read_bytes())
