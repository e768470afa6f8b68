"""Bytes to a Message."""

import re
from email import message_from_bytes
from email.utils import getaddresses

from selectolax.lexbor import LexborHTMLParser

from gatepost.mail.charsets import decode_text
from gatepost.mail.domains import domain_of, normal_address
from gatepost.mail.fields import fields, with_crlf
from gatepost.mail.limits import ScanLimits
from gatepost.mail.message import Attachment, Link, Mailbox, Message


def parse(raw: bytes, limits: ScanLimits = ScanLimits()) -> Message:  # noqa: B008
    raw = with_crlf(raw)
    head = Message(raw, tuple(fields(raw))[: limits.headers])
    text, attachments = "", []
    for part in message_from_bytes(raw[: limits.scan_size]).walk():
        content = part.get_payload(decode=True)
        if not isinstance(content, bytes):
            continue
        if part.get_content_type() not in ("text/plain", "text/html") or part.get_filename():
            attachments.append(Attachment(part.get_filename() or "", part.get_content_type(), content))
        elif not text:
            text = decode_text(content, part.get_content_charset() or "").replace("\r\n", "\n")
            if part.get_content_type() == "text/html":
                text = LexborHTMLParser(text).text(separator=" ")
    links = tuple(Link(found[0], found[1].lower()) for found in re.finditer(r"https?://([\w.-]+)\S*", text))
    authors, reply_to = (
        tuple(Mailbox(name, normal_address(at), domain_of(at)) for name, at in getaddresses(head.headers(field)))
        for field in ("from", "reply-to")
    )
    return Message(
        raw, head.fields, head.header("subject"), authors, reply_to, text, links=links, attachments=tuple(attachments)
    )
