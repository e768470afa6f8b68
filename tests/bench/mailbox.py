"""The memory that `gatepost mailbox` takes to watch one mailbox on real Dovecot. It needs root and Linux.

    python -m tests.bench.mailbox [MESSAGES]

Mail from the `dayone` corpus arrives, and then the user moves some each way. No link in it is resolved.
"""

import re
import sys
import tempfile
import time
from pathlib import Path

from tests.support import corpus
from tests.support.dovecot import Dovecot
from tests.support.ports import wait_until
from tests.support.service import COMMAND, Gatepost

ALONE = ("sh", "-c", 'shift; exec "$0" -m gatepost mailbox "$@"', COMMAND[0])
CORRECTIONS = 20  # each way


def megabytes(pid, field="VmRSS"):
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def show(stage, pid):
    children = [each for task in Path(f"/proc/{pid}/task").glob("*/children") for each in task.read_text().split()]
    helpers = sum(map(megabytes, children))
    print(f"| {stage} | {megabytes(pid):.0f} | {megabytes(pid, 'VmHWM'):.0f} | {helpers:.0f} |", flush=True)


def main(count):
    with tempfile.TemporaryDirectory() as name, Dovecot() as server:
        folder, user = Path(name), server.user()
        paths = corpus.unpack("dayone", folder / "mail")
        mail = dict.fromkeys(corpus.on_the_wire(each.read_bytes()) for each in paths[:: len(paths) // count][:count])
        with Gatepost(folder, {"mailbox": {"imap": user.settings(folder)}}, ALONE) as gatepost:
            gatepost.wait_for_log("gatepost mailbox train")
            print("| | Resident, MB | Peak, MB | Attachment reader, MB |\n|---|---|---|---|")
            show("Waiting for the first message", gatepost.pid)
            start = time.monotonic()
            for raw in mail:
                user.receive(raw.replace(b"\0", b" "))
            gatepost.wait_for_log(" filed ", len(mail), timeout=600)
            show(f"{len(mail)} messages judged, in {time.monotonic() - start:.0f} s", gatepost.pid)
            user.client.select_folder("INBOX")
            wait_until(lambda: not user.client.search(["KEYWORD", "$Junk"]), gatepost.log)
            for source, target, mark in (("INBOX", "Junk", "$NotJunk"), ("Junk", "INBOX", "$Junk")):
                user.client.select_folder(source)
                user.client.move(user.client.search(["KEYWORD", mark])[:CORRECTIONS], target)
            gatepost.wait_for_log(" learned ", 2 * CORRECTIONS, timeout=120)
            show(f"{2 * CORRECTIONS} moves learned", gatepost.pid)
            assert " error " not in gatepost.log(), gatepost.log()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
