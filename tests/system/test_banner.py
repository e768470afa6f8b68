"""The banner as it reaches a mailbox, through Postfix and each door."""

import email
import email.policy
import random
from email.message import EmailMessage

import pytest

from tests.system.messages import GTUBE, mail, split, unmarked, value
from tests.system.site import SETTINGS, Site


@pytest.fixture(params=("asyncio-tcp", "libmilter-tcp", "proxy-filter"))
def warning_site(request, tmp_path, monkeypatch):
    monkeypatch.setattr("tests.system.site.SETTINGS", SETTINGS | {"banner": {"enabled": True}, "workers": 1})
    with Site(request.param, tmp_path) as site:
        yield site


def with_attachment():
    message = EmailMessage(email.policy.SMTP)
    message["From"], message["Subject"] = "ann@shop.example", "Rechnung"
    message.set_content(f"Grüße\n{GTUBE.decode()}", charset="iso-8859-1", cte="quoted-printable")
    message.add_alternative(f"<html><body><p>振込先 {GTUBE.decode()}</p></body></html>", "html", charset="iso-2022-jp")
    # Several milter frames long.
    message.add_attachment(random.Random(0).randbytes(200_000), "application", "octet-stream", filename="a.bin")
    return message.as_bytes()


def test_flagged_mail_arrives_with_the_banner_and_other_mail_as_it_was(warning_site):
    rich = with_attachment()
    for to, raw in {"plain": mail(GTUBE + b".dot\r\n"), "rich": rich, "ham": mail()}.items():
        assert warning_site.send(raw, to=[f"{to}@example.org"]).startswith("250")
    got = {each.recipients[0].partition("@")[0]: each.data for each in warning_site.delivered()}

    text = email.message_from_bytes(got["plain"], policy=email.policy.default).get_content()
    assert "Warning: this message looks like spam." in text
    assert text.endswith(GTUBE.decode() + ".dot\r\n")
    assert value(got["plain"], "X-Spam-Flag") == "YES"

    parsed = email.message_from_bytes(got["rich"], policy=email.policy.default)
    for kind, words in (("plain", "Grüße"), ("html", "振込先")):
        assert words in parsed.get_body([kind]).get_content().partition("looks like spam")[2]
    assert split(unmarked(got["rich"]))[0] == split(rich)[0]
    assert got["rich"].endswith(rich[rich.index(b"Content-Type: application/octet-stream") :])

    assert unmarked(got["ham"]) == mail()
