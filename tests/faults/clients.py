"""One client for each door, which can stop part-way through a message."""

import smtplib
import socket

from tests.support.milter import MilterClient, greeting, offer, opening, packet
from tests.support.ports import HOST

_HEAD = b"From: ann@shop.example\r\nSubject: Tuesday\r\n\r\n"
_LINE = b"QUJD" * 19 + b"\r\n"
PIECE = _LINE * 840  # about 64 KB


class Client:
    """`begin`, then `send` pieces of the body, then `end`: "taken", "later" for a temporary error, or the reply."""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def send(self, piece):
        self.socket.sendall(piece)

    def message(self, pieces=0):
        try:
            self.begin()
            for _ in range(pieces):
                self.send(PIECE)
            return self.end()
        except OSError:  # smtplib's errors too
            return "hung up"

    def was_cut_off(self):
        self.socket.settimeout(30)
        try:
            while self.socket.recv(2**20):
                pass
        except ConnectionResetError:
            pass
        return True


class Milter(Client):
    def __init__(self, port):
        self._client = MilterClient(port)
        self.socket = self._client.socket

    def __exit__(self, *_):
        self._client.__exit__()

    def begin(self):
        if not (self._client.ask(offer()) and self._client.ask(greeting() + opening())):
            raise ConnectionResetError
        self.socket.sendall(packet(b"L", b"From\0 ann@shop.example\0"))

    def send(self, piece):
        self.socket.sendall(packet(b"B", piece))

    def end(self):
        if not (replies := self._client.ask(packet(b"E"))):
            raise ConnectionResetError
        return "taken" if replies[-1][0] == b"c" else "later" if replies[-1][1].startswith(b"4") else replies[-1]


class Proxy(Client):
    def __init__(self, port):
        self.smtp = smtplib.SMTP(local_hostname="mail.shop.example")
        self.socket = self.smtp.sock = socket.create_connection((HOST, port), 60)

    def __exit__(self, *_):
        self.smtp.close()

    def begin(self):
        if self.smtp.getreply()[0] == 421:
            raise ConnectionResetError
        for command in ("EHLO mail.shop.example", "MAIL FROM:<ann@shop.example>", "RCPT TO:<bob@example.org>", "DATA"):
            assert (reply := self.smtp.docmd(command))[0] < 400, reply
        self.send(_HEAD)

    def end(self):
        self.send(b"\r\n.\r\n")
        reply = self.smtp.getreply()
        return {2: "taken", 4: "later"}.get(reply[0] // 100, reply)


class Spamd(Client):
    _start = b"CHECK SPAMC/1.2\r\n\r\n"

    def __init__(self, port):
        self.socket = socket.create_connection((HOST, port), 60)

    def begin(self):
        self.socket.sendall(self._start)
        self.send(_HEAD)

    def end(self):
        self.socket.shutdown(socket.SHUT_WR)
        return {b"0": "taken", b"75": "later"}.get(code := self._status(), code)

    def _status(self):
        if not (line := self.socket.recv(4096)):
            raise ConnectionResetError
        return line.split()[1]


class Rspamd(Spamd):
    _start = b"POST /checkv2 HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"

    def send(self, piece):
        self.socket.sendall(b"%x\r\n%b\r\n" % (len(piece), piece))

    def end(self):
        self.send(b"")
        return {b"200": "taken", b"503": "later"}.get(code := self._status(), code)


CLIENTS = {"milter": Milter, "proxy": Proxy, "spamd": Spamd, "rspamd": Rspamd}


def doors(next_hop, ports):
    """The settings that open all three."""
    return {
        "milter": {"listen": f"{HOST}:{ports['milter']}"},
        "proxy": {"listen": f"{HOST}:{ports['proxy']}", "upstream": next_hop.address},
        "spamd": {"listen": f"{HOST}:{ports['spamd']}"},
    }


def connect(door, ports):
    return CLIENTS[door](ports["spamd" if door == "rspamd" else door])
