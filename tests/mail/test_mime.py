from base64 import b64encode

import pytest

from gatepost.mail.message import Attachment
from gatepost.mail.parse import parse
from tests.mail.build import multipart, part

BASE64 = "Content-Transfer-Encoding: base64"


@pytest.mark.parametrize("order", [1, -1])
def test_html_is_the_alternative_that_is_shown(order):
    message = parse(multipart("alternative", *[part("plain"), part("<p>rich", "text/html")][::order]))
    assert (message.text, message.alternative_text, message.html) == ("rich", "plain", "<p>rich")


def test_an_empty_alternative_is_not_shown():
    assert parse(multipart("alternative", part("plain"), part(" ", "text/html"))).text == "plain"


def test_mixed_text_parts_are_all_shown():
    assert parse(multipart("mixed", part("one"), part("<b>two", "text/html"), part("three"))).text == "one\ntwo\nthree"


def test_a_boundary_may_start_with_the_outer_one():
    inner = multipart("alternative", part("plain"), part("rich", "text/html"), boundary="b2")
    assert parse(multipart("mixed", inner, part("footer"))).text == "rich\nfooter"


def test_attachments_are_decoded_and_are_not_text():
    picture = part(b"GIF89a", "image/gif", "Content-ID: <logo>")
    report = part(
        b64encode(b"%PDF\0\xff"), "application/pdf", BASE64, "Content-Disposition: attachment; filename=a.pdf"
    )
    notes = part("notes", "text/plain", "Content-Disposition: attachment")
    message = parse(multipart("mixed", part("hello"), picture, report, notes))
    assert message.text == "hello"
    assert message.attachments == (
        Attachment("", "image/gif", b"GIF89a", inline=True),
        Attachment("a.pdf", "application/pdf", b"%PDF\0\xff"),
        Attachment("", "text/plain", b"notes"),
    )


def test_an_attached_message_is_a_file():
    inner = b"Subject: earlier\r\n\r\nold words"
    message = parse(multipart("mixed", part("see this"), part(inner, "message/rfc822")))
    assert (message.text, message.attachments[0].content) == ("see this", inner)


@pytest.mark.parametrize(
    ("parameter", "name"),
    [
        ('name="a; b.exe"', "a; b.exe"),
        ("name=my bill.exe", "my bill.exe"),
        ("name*=utf-8''%E8%AB%8B%E6%B1%82.exe", "請求.exe"),
        ('name*1=".exe"; name*0="bill.pdf"', "bill.pdf.exe"),
        ('name="=?utf-8?q?re=C3=A7u.exe?="', "reçu.exe"),
        ('name="reçu.exe', "reçu.exe"),
        ("name*=utf-8''a%0D%0Ab.exe", "ab.exe"),
    ],
)
def test_file_names(parameter, name):
    assert parse(part("x", f"application/octet-stream; {parameter}")).attachments[0].name == name


@pytest.mark.parametrize(
    "raw",
    [
        pytest.param(part("cGF5IG1lIG5vdw==\r\n-- \r\nlist footer", "text/plain", BASE64), id="footer after base64"),
        pytest.param(part("cGF5IG1l!IG5vdw==", "text/plain", BASE64), id="stray sign in base64"),
        pytest.param(part("cGF5IG1lIG5vdyAgI", "text/plain", BASE64), id="base64 cut short"),
        pytest.param(part("cGF5IA==\r\nbWUgbm93", "text/plain", BASE64), id="base64 padded on each line"),
        pytest.param(part("pay m= \r\ne=20now", "text/plain", "Content-Transfer-Encoding: Quoted-Printable"), id="qp"),
        pytest.param(
            part("--c\r\n", "multipart/mixed; boundary=b") + part("cGF5IG1lIG5vdw==", "text/plain", BASE64),
            id="wrong boundary",
        ),
        pytest.param(part("--b\r\n\r\npay me now", "multipart/mixed; boundary=b"), id="never closed"),
        pytest.param(part("pay me now", "multipart/mixed"), id="no boundary"),
        pytest.param(part("pay me now", "text"), id="no subtype"),
        pytest.param(b"Subject: a\r\npay me now\r\n", id="no empty line"),
        pytest.param(b" folded\r\nSubject: a\r\n\r\npay me now", id="starts with a fold"),
    ],
)
def test_damaged_mail_is_still_read(raw):
    assert parse(raw).text.strip() == "pay me now"


def test_a_multipart_without_parts_has_no_text():
    assert parse(multipart("mixed")).text == ""


def test_flowed_lines_are_joined():
    assert parse(part("bank acc \r\nount\r\nend", "text/plain; format=flowed; delsp=yes")).text == "bank account\nend"
