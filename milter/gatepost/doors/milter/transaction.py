"""One message, put together from the pieces that a mail server sends to a milter."""

from collections.abc import Mapping
from typing import NamedTuple

from gatepost.doors.milter.overflow import Overflow
from gatepost.gate import MESSAGE_TOO_BIG, TOO_MANY_RECIPIENTS, Arrival
from gatepost.mail.envelope import Client, Envelope
from gatepost.reply import Reply
from gatepost.settings.model import Settings

MACROS = ("auth_authen", "daemon_name", "i")


class Agreed(NamedTuple):
    """What was negotiated with the mail server."""

    leading_space: bool = False  # header values include the space after the colon
    replaces_body: bool = False


class Transaction:
    def __init__(self, settings: Settings, client: Client, sender: str, agreed: Agreed) -> None:
        self.leading_space, self._replaces_body = agreed
        self.recipients: dict[str, list[str]] = {}  # each address, and the ways in which the server spelled it
        self._settings, self._client, self._sender = settings, client, sender
        self._room = settings.limits.message_size
        self._head: list[bytes] = []
        self._body: list[bytes] = []
        self._head_is_whole = True
        self._overflow: Overflow | None = None

    @property
    def size(self) -> int:
        return self._settings.limits.message_size - self._room

    def add_recipient(self, path: str) -> Reply | None:
        if len(self.recipients) >= self._settings.limits.recipients:
            return TOO_MANY_RECIPIENTS
        spellings = self.recipients.setdefault(_address(path), [])
        if path not in spellings:
            spellings.append(path)
        return None

    def add_header(self, name: bytes, value: bytes) -> None:
        # To the server a bare CR is no line end. If it were one to us, we would count other headers than it does.
        value = value.replace(b"\r\n", b"\n").replace(b"\r", b" ").replace(b"\n", b"\r\n")
        field = b"%b:%b%b\r\n" % (name, b"" if self.leading_space else b" ", value)
        self._room -= len(field)
        if self._room < 0:
            self._head_is_whole = False
        else:
            self._head.append(field)

    def add_body(self, chunk: bytes) -> None:
        if len(chunk) > self._room and self._settings.signing:
            self._overflow = self._overflow or Overflow(self._body)
            self._overflow.add(chunk)
        if self._room > 0:
            self._body.append(chunk[: self._room])
        self._room -= len(chunk)

    def finish(self, macros: Mapping[str, str]) -> Arrival | Reply:
        if not self._head_is_whole:
            return MESSAGE_TOO_BIG  # forged verdicts could hide in the headers that we did not keep
        envelope = Envelope(
            self._client,
            _address(self._sender),
            tuple(self.recipients),
            sasl_user=macros.get("auth_authen", ""),
            submission=macros.get("daemon_name") == "ORIGINATING",
            queue_id=macros.get("i", ""),
        )
        raw = b"".join((*self._head, b"\r\n", *self._body))
        self._head, self._body = [], []
        holds = bool(self._settings.milter and self._settings.milter.hold_queue)
        return Arrival(
            "milter",
            raw,
            envelope,
            whole=self._room >= 0,
            server_holds=holds,
            replaces_body=self._replaces_body,
            signs=True,
            body_hash=self._overflow.body_hash() if self._overflow else b"",
        )


def _address(path: str) -> str:
    address = path.strip().removeprefix("<").removesuffix(">")
    # A source route is ignored (RFC 5321 4.1.1.3).
    return address.partition(":")[2] if address.startswith("@") and ":" in address else address
