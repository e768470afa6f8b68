"""A message as these clients send it: often with LF line ends, and under an mbox's "From " line."""

import re
from typing import NamedTuple, Self

from gatepost.doors.spamd.request import Problem, Refusal, Request
from gatepost.mail.fields import body_start
from gatepost.mail.slices import cut
from gatepost.policy.edits import HeaderEdits, apply_edits

_POSTMARK = re.compile(rb"From (?![ \t]*:)[^\n]*\n")
_BARE_CR = re.compile(rb"\r(?!\n)")


class Letter(NamedTuple):
    postmark: bytes  # the "From " line, which must stay on top
    head: bytes  # with the empty line
    body: bytes

    @classmethod
    def of(cls, request: Request) -> Self:
        """Raises Refusal."""
        found = _POSTMARK.match(request.content)
        postmark = found[0] if found else b""
        raw = cut(request.content, len(postmark), len(request.content))
        if not raw or raw.isspace():
            raise Refusal(Problem.BAD_MESSAGE, "the message is empty")
        start = body_start(raw)
        if start == len(raw) and not request.whole:  # forged verdicts could hide in the headers that we did not keep
            raise Refusal(Problem.TOO_BIG, "the message's headers pass limits.message_size")
        # To the client a bare CR is no line end. If it were one to us, we would see other headers than it does.
        return cls(postmark, _BARE_CR.sub(b" ", raw[:start]), cut(raw, start, len(raw)))

    @property
    def raw(self) -> bytes:
        return b"".join((self.head, self.body))

    def edited_head(self, edits: HeaderEdits) -> bytes:
        return self.postmark + self._with_own_line_ends(apply_edits(self.head, edits))

    def edited(self, edits: HeaderEdits, body: bytes | None) -> bytes:
        return b"".join((self.edited_head(edits), self.body if body is None else self._with_own_line_ends(body)))

    def _with_own_line_ends(self, lines: bytes) -> bytes:
        return lines if b"\r" in self.head else lines.replace(b"\r\n", b"\n")
