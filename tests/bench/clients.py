"""Hand one message to a filter, on a connection of its own, and time it."""

import importlib.util
import re
import smtplib
import sys
import time
from typing import NamedTuple

from tests.support.corpus import SHARED, on_the_wire
from tests.support.debian import Unavailable

CLIENT_IP, RECIPIENT = "192.0.2.10", "user@example.org"


class Outcome(NamedTuple):
    seconds: float
    action: str
    headers: dict[str, str]  # that a milter added


def replay_tool():
    if "replay" not in sys.modules:
        path = SHARED / "tools/replay.py"
        if not path.exists():
            raise Unavailable(f"{path} is missing: set GATEPOST_SHARED to the folder that holds tools/ and corpus/")
        spec = importlib.util.spec_from_file_location("replay", path)
        sys.modules["replay"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["replay"])
    return sys.modules["replay"]


def by_milter(address, raw):
    reply = replay_tool().deliver(address, raw, CLIENT_IP, RECIPIENT)
    return Outcome(reply.seconds, reply.action, {name: value for _, _, name, value in reply.edits})


def by_smtp(address, raw, naming="XFORWARD"):
    """With the envelope that the milter replay makes up, so that both doors do the same look-ups."""
    tool = replay_tool()
    sender = tool.envelope_sender(tool.split(raw)[0]).decode()
    helo = f"mail.{sender.partition('@')[2] or 'example.net'}"
    data = re.sub(rb"(?m)^\.", b"..", on_the_wire(raw)) + b".\r\n"
    commands = [f"EHLO {helo}", f"{naming} ADDR={CLIENT_IP} HELO={helo}", f"MAIL FROM:<{sender}>"]
    if naming == "XCLIENT":  # which starts the session again
        commands.insert(2, commands[0])
    start = time.perf_counter()
    with smtplib.SMTP(*address, local_hostname=helo, timeout=60) as client:
        for command in (*commands, f"RCPT TO:<{RECIPIENT}>", "DATA"):
            code, _ = client.docmd(command)
            if code >= 400:
                break
        else:
            client.send(data)
            code, _ = client.getreply()
        return Outcome(time.perf_counter() - start, {2: "accept", 4: "tempfail", 5: "reject"}[code // 100], {})
