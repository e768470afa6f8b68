"""The mail server's side of the milter protocol, written apart from the product's codec."""

import socket
import struct

from tests.support.ports import HOST


def packet(command, data=b""):
    return struct.pack("!I", len(data) + 1) + command + data


def packets(stream):
    while stream:
        (length,) = struct.unpack_from("!I", stream)
        yield stream[4:5], stream[5 : 4 + length]
        stream = stream[4 + length :]


def offer(steps=0x1FFFFF, version=6):
    return packet(b"O", struct.pack("!III", version, 0x1FF, steps))


def greeting(ip=b"192.0.2.10", helo=b"mail.shop.example"):
    return packet(b"C", b"unknown\0" + b"4\x30\x39" + ip + b"\0") + packet(b"H", helo + b"\0")


def opening(sender=b"ann@shop.example", to=(b"bob@example.org",)):
    return packet(b"M", b"<%b>\0" % sender) + b"".join(packet(b"R", b"<%b>\0" % each) for each in to)


def content(headers, body):
    """`headers` are pairs of a name and all that follows its colon."""
    chunks = (packet(b"B", body[at : at + 65535]) for at in range(0, len(body), 65535))
    return b"".join((*(packet(b"L", b"%b\0%b\0" % header) for header in headers), *chunks, packet(b"E")))


def edited(headers, replies):
    """The headers once the replies are carried out, one after another, as Postfix does."""
    headers = list(headers)
    for command, data in replies:
        if command in (b"i", b"m"):
            index, (name, value, _) = int.from_bytes(data[:4]), data[4:].split(b"\0")
            if command == b"i":
                headers.insert(index, (name, value))
                continue
            at = [at for at, (key, _) in enumerate(headers) if key.lower() == name.lower()][index - 1]
            headers[at : at + 1] = [(name, value)] if value else []
    return headers


class MilterClient:
    def __init__(self, port):
        self.socket = socket.create_connection((HOST, port), timeout=30)
        self._stream = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stream.close()
        self.socket.close()

    def ask(self, sent):
        """The replies up to the first that ends a step. None are left if the filter hangs up."""
        self.socket.sendall(sent)
        replies = []
        while length := self._stream.read(4):
            whole = self._stream.read(int.from_bytes(length))
            replies.append((whole[:1], whole[1:]))
            if whole[:1] in b"Ocdyatr":
                break
        return replies

    def begin(self, sender=b"ann@shop.example"):
        assert self.ask(offer())[0][0] == b"O"
        assert self.ask(greeting() + opening(sender)) == [(b"c", b"")]

    def finish(self, body=b"Shall we meet?\r\n"):
        return self.ask(content([(b"From", b" ann@shop.example"), (b"Subject", b" Tuesday")], body))
