"""python -m tests.bench.scaling: the CPU time of a message with ten times the size, parts, links or recipients."""

import base64
import random
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.bench import report
from tests.bench.site import SITE, cpu_once_idle
from tests.support.dns import DnsServer, TableResolver
from tests.support.milter import MilterClient, content, edited, greeting, offer, opening
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost

MOST = 12  # "about ten times"
TURNS = 3  # of each size, as the speed of a shared machine changes from one to the next
WORDS = "please find the invoice for our meeting on Monday and send payment details to the office by 12 May".split()  # noqa: SIM905
draw = random.Random(0)


def prose(size):
    lines = (" ".join(draw.choices(WORDS, k=12)) + f" w{draw.getrandbits(20):x}." for _ in range(size // 72))
    return "\r\n".join(lines)


def text(size):
    return "text/plain", prose(size), 1


def html(size):
    cells = (f'<tr><td style="color:#{draw.getrandbits(22):06x}">{prose(144)}</td></tr>' for _ in range(size // 190))
    return "text/html", "<table>" + "\r\n".join(cells) + "</table>", 1


def attachment(size):
    data = base64.encodebytes(draw.randbytes(size * 3 // 4)).decode().replace("\n", "\r\n")
    head = "Content-Type: application/octet-stream; name=data.bin\r\nContent-Transfer-Encoding: base64"
    return _multipart([f"\r\n{prose(200)}", f"{head}\r\n\r\n{data}"])


def parts(count):
    return _multipart([f"Content-Type: text/plain\r\n\r\n{prose(150)}" for _ in range(count)])


def links(count):
    anchors = (f'<p><a href="https://s{draw.getrandbits(32):x}.example/a">Read on</a>' for _ in range(count))
    return "text/html", "\r\n".join(anchors), 1


def recipients(count):
    return "text/plain", prose(1000), count


def _multipart(bodies):
    return "multipart/mixed; boundary=b", "".join(f"--b\r\n{each}\r\n" for each in bodies) + "--b--", 1


# The larger of each is just within the default limits, past which a message would cost less. The last is repeats.
KINDS = {
    "Text, bytes": (text, 90_000, 20),
    "HTML, bytes": (html, 80_000, 20),
    "Attachment, bytes": (attachment, 2_400_000, 8),
    "Parts": (parts, 99, 40),
    "Links": (links, 490, 20),
    "Recipients": (recipients, 100, 60),
}


def deliver(port, content_type, body, count):
    headers = [(b"From", b" Ann <ann@shop.example>"), (b"Content-Type", b" " + content_type.encode())]
    with MilterClient(port) as client:
        client.ask(offer())
        client.socket.sendall(greeting() + opening(to=[b"user%d@example.org" % each for each in range(count)]))
        client.socket.sendall(content(headers, body.encode() + b"\r\n"))
        while len(replies := client.ask(b"")) == 1:  # the answer to a recipient
            assert replies[0][0] == b"c", replies
    added = dict(edited([], replies))
    if b"X-Gatepost-Verdict" not in added or b"X-Gatepost-Skipped" in added:
        raise RuntimeError(f"a message was not read whole, so its time means nothing: {added}")


def cpu_ms(port, pid, make, amount, repeats):
    """Each message is new, so that no cache has it."""
    messages = [make(amount) for _ in range(repeats + 1)]
    deliver(port, *messages.pop())
    before = cpu_once_idle([pid])
    for message in messages:
        deliver(port, *message)
    return (cpu_once_idle([pid]) - before) * 1000 / repeats


def main(folder):
    port, rows, ratios = free_port(), [], []
    with DnsServer(TableResolver()) as dns:
        settings = SITE | {"workers": 1, "dns": {"nameservers": [dns.address]}, "milter": {"listen": f"{HOST}:{port}"}}
        with Gatepost(folder, settings) as gatepost:
            for name, (make, amount, repeats) in KINDS.items():
                timed = partial(cpu_ms, port, gatepost.pid, make)
                turns = [(timed(amount, 5 * repeats), timed(10 * amount, repeats)) for _ in range(TURNS)]
                small, large = map(statistics.median, zip(*turns, strict=True))
                ratios.append(large / small)
                rows.append((name, f"{amount:,}", f"{small:.1f}", f"{large:.1f}", f"**{ratios[-1]:.1f}**"))
    print(report.table(("", "amount", "CPU ms", "with ten times as much", "ratio"), rows))
    return "The cost grows faster than the message." if max(ratios) > MOST else None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="gatepost-bench-") as name:
        sys.exit(main(Path(name)))
