"""Write the fictional mail of Orvenna, a food-machinery maker, as .eml files. README.md describes the fields."""

import hashlib
import html
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from email.charset import QP, Charset
from email.header import Header
from email.message import Message
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import yaml

BORDER = "mx.orvenna.example"
SETTINGS = {"domains": ["orvenna.example", "orvenna-japan.example"], "trusted_results": [BORDER]}

HOME = ZoneInfo("Europe/Berlin")
DEFAULTS = {"lang": "de", "zone": HOME.key, "charset": "utf-8", "auth": ["pass", "pass", "pass"]}
REPLY_PREFIXES = {"de": "AW: ", "fr": "RE : ", "es": "RE: ", "ja": "Re: ", "en": "Re: "}
ATTRIBUTIONS = {
    "de": "Am {at:%d.%m.%Y} um {at:%H:%M} schrieb {name} <{address}>:",
    "fr": "Le {at:%d/%m/%Y} à {at:%H:%M}, {name} <{address}> a écrit :",
    "es": "El {at:%d/%m/%Y} a las {at:%H:%M}, {name} <{address}> escribió:",
    "ja": "{at.year}年{at.month}月{at.day}日 {at:%H:%M} {name} <{address}>:",
    "en": "On {at:%d %b %Y} at {at:%H:%M}, {name} <{address}> wrote:",
}
LATIN_FONT = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"
JAPANESE_FONT = (
    "<< /Type /Font /Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /UniJIS-UCS2-H /DescendantFonts [ "
    "<< /Type /Font /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3 "
    "/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >> "
    "/FontDescriptor << /Type /FontDescriptor /FontName /HeiseiMin-W3 /Flags 6 /FontBBox [0 -200 1000 900] "
    "/ItalicAngle 0 /Ascent 800 /Descent -200 /CapHeight 700 /StemV 70 >> >> ] >>"
)

Entry = dict[str, Any]


@dataclass(frozen=True)
class Mail:
    """A finished message, with what a reply needs to know of it."""

    id: str
    at: datetime
    name: str
    address: str
    subject: str
    text: str
    thread: list[str]
    outbound: bool
    raw: bytes


def write(folder: Path | str) -> None:
    """Write history/received, history/sent, test/fraud and test/ham under the folder."""
    root = Path(folder)
    cast = _load("cast")
    entries = _load("invoices") + _load("history")
    templates = {entry["id"]: entry for entry in entries}
    history: dict[str, Mail] = {}
    for entry in sorted(_expand(entries, templates), key=lambda entry: entry["at"][:10]):
        mail = history[entry["id"]] = _compose(entry, cast, history)
        box = "sent" if mail.outbound else "received"
        _save(root / "history" / box / f"{mail.at:%Y-%m-%d}-{mail.id}.eml", mail)
    for source, box in (("frauds", "fraud"), ("honest", "ham")):
        for number, entry in enumerate(_expand(_load(source), templates), 1):
            _save(root / "test" / box / f"{number:02}-{entry['id']}.eml", _compose(entry, cast, history))


def _load(name: str) -> Any:
    return yaml.safe_load(Path(__file__).with_name(f"{name}.yaml").read_text(encoding="utf-8"))


def _save(path: Path, mail: Mail) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(mail.raw)


def _expand(entries: list[Entry], templates: dict[str, Entry]) -> Iterator[Entry]:
    """Resolve `like`, and turn each row of `each` into a message."""
    for entry in entries:
        if "like" in entry:
            entry = templates[entry["like"]] | entry
        if "each" not in entry:
            yield entry
            continue
        for row in entry["each"]:
            values = dict(zip(("at", "number", "amount"), row, strict=False))
            values |= {"month": row[0][5:7], "account": entry.get("account", "")}
            filled = {key: value.format(**values) for key, value in entry.items() if isinstance(value, str)}
            suffix = f"-{values['month']}" if len(entry["each"]) > 1 else ""
            yield entry | filled | {"id": entry["id"] + suffix, "at": row[0]}


def _person(who: str, cast: dict[str, Entry]) -> Entry:
    """Look up a member of the cast, or read "Name <address>"."""
    if "<" not in who:
        return cast[who]
    name, _, address = who.rstrip(">").partition("<")
    return {"name": name.strip(), "address": address}


def _domain(address: str) -> str:
    return address.rpartition("@")[2]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _compose(entry: Entry, cast: dict[str, Entry], history: dict[str, Mail]) -> Mail:
    entry = DEFAULTS | _person(entry["from"], cast) | entry
    name, address, charset = entry["name"], entry["address"], entry["charset"]
    token = _digest(entry["id"] + entry["at"])
    at = datetime.fromisoformat(entry["at"]).replace(second=int(token[:4], 16) % 60, tzinfo=ZoneInfo(entry["zone"]))
    people = {
        header: [_person(who, cast) for who in entry[key].split(", ")]
        for key, header in (("to", "To"), ("cc", "Cc"), ("reply_to", "Reply-To"))
        if key in entry
    }
    recipients = [person["address"] for person in people["To"] + people.get("Cc", [])]
    ours = [recipient for recipient in recipients if _domain(recipient) in SETTINGS["domains"]]
    outbound = _domain(address) in SETTINGS["domains"] and not ours

    parent = history[entry["re"]] if "re" in entry else None
    subject = entry.get("subject", "")
    text = "\n\n".join(part.strip() for part in (entry["text"], entry.get("sign"), entry.get("below")) if part)
    if parent:
        if parent.at >= at:
            raise ValueError(f"{entry['id']} is older than the message that it answers")
        prefix = "" if parent.subject.startswith(tuple(REPLY_PREFIXES.values())) else REPLY_PREFIXES[entry["lang"]]
        subject = subject or prefix + parent.subject
        if entry.get("quote", True):
            text += "\n\n" + ATTRIBUTIONS[entry["lang"]].format(at=parent.at, name=parent.name, address=parent.address)
            text += "".join(f"\n> {line}".rstrip() for line in parent.text.splitlines())
    references = parent.thread if parent else entry.get("references", [])
    envelope = entry.get("envelope", address)
    message_id = f"<{token[4:28]}@{_domain(address if 'relay' in entry else envelope)}>"

    headers = {} if outbound else _trace(entry, envelope, ours[0] if ours else entry["rcpt"], at, token)
    headers["From"] = formataddr((name, address), charset)
    for header, group in people.items():
        headers[header] = ",\n ".join(formataddr((person["name"], person["address"]), charset) for person in group)
    headers["Subject"] = subject if subject.isascii() else Header(subject, charset, header_name="Subject").encode()
    headers |= {"Date": format_datetime(at), "Message-ID": message_id}
    if references:
        headers |= {"In-Reply-To": references[-1], "References": "\n ".join(references)}
    if entry.get("mailer"):
        headers["X-Mailer"] = entry["mailer"]
    headers |= entry.get("headers", {})
    head = "".join(f"{header}: {value}\n" for header, value in headers.items())
    raw = (head.encode("ascii") + _body(entry, text + "\n", token).as_bytes()).replace(b"\n", b"\r\n")
    return Mail(entry["id"], at, name, address, subject, text, [*references, message_id], outbound, raw)


def _trace(entry: Entry, envelope: str, recipient: str, at: datetime, token: str) -> dict[str, str]:
    """The headers that our border server adds."""
    spf, dkim, dmarc = entry["auth"]
    author = _domain(entry["address"])
    signer = "" if dkim == "none" else f" header.d={entry.get('signer', author)} header.s=mail"
    host = "smtp." + entry.get("relay", _domain(envelope))
    number = int(_digest(host)[:8], 16)
    ip = f"{('192.0.2', '198.51.100', '203.0.113')[number % 3]}.{number % 251 + 2}"
    arrival = format_datetime(at.astimezone(HOME) + timedelta(seconds=4))
    return {
        "Authentication-Results": f"{BORDER};\n\tspf={spf} smtp.mailfrom={envelope};\n"
        f"\tdkim={dkim}{signer};\n\tdmarc={dmarc} header.from={author}",
        "Return-Path": f"<{envelope}>",
        "Received": f"from {host} ({host} [{ip}])\n\tby {BORDER} (Postfix) with ESMTPS id {token[28:38].upper()}\n"
        f"\tfor <{recipient}>; {arrival}",
    }


def _body(entry: Entry, text: str, token: str) -> Message:
    charset = Charset(entry["charset"])
    if entry["lang"] != "ja":
        charset.body_encoding = QP
    body: Message = MIMEText(text, "plain", charset)
    if entry.get("html"):
        rich = MIMEText(_html(text), "html", charset)
        body = rich if entry["html"] == "only" else MIMEMultipart("alternative", f"=_{token[38:50]}", [body, rich])
    if "pdf" in entry:
        attachment = MIMEApplication(_pdf(entry["pdf"], japanese=entry["lang"] == "ja"), "pdf")
        attachment.add_header("Content-Disposition", "attachment", filename=entry["file"])
        body = MIMEMultipart("mixed", f"=_{token[50:62]}", [body, attachment])
    return body


def _html(text: str) -> str:
    new, _, quoted = text.partition("\n>")
    markup = "\n".join("<p>" + html.escape(part).replace("\n", "<br>\n") + "</p>" for part in new.strip().split("\n\n"))
    if quoted:
        lines = (html.escape(line.strip()) for line in quoted.split("\n>"))
        markup += '\n<blockquote type="cite">' + "<br>\n".join(lines) + "</blockquote>"
    return f'<html><body style="font-family:Calibri,sans-serif;font-size:11pt">\n{markup}\n</body></html>\n'


def _pdf(text: str, *, japanese: bool) -> bytes:
    """One A4 page of text, in a font that readers supply themselves."""
    lines = (line.encode("utf-16-be" if japanese else "cp1252").hex() for line in text.splitlines())
    page = "BT /F1 10 Tf 16 TL 56 780 Td\n" + "".join(f"<{line}> Tj T*\n" for line in lines) + "ET"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources <</Font <</F1 5 0 R>> >> >>",
        f"<< /Length {len(page)} >>\nstream\n{page}\nendstream",
        JAPANESE_FONT if japanese else LATIN_FONT,
    ]
    document, index = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += f"{len(document):010} 00000 n \n"
        document += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    end = f"xref\n0 {size}\n{index}trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(document)}\n%%EOF\n"
    return (document + end).encode("ascii")


if __name__ == "__main__":
    write(sys.argv[1])
