from base64 import b64encode

import pytest

from gatepost.mail.parse import parse
from tests.mail.build import part

JAPANESE = "至急、指定の口座へお振込みください。"


@pytest.mark.parametrize(
    ("text", "codec", "label"),
    [
        (JAPANESE, "iso2022_jp", "ISO-2022-JP"),
        (JAPANESE, "shift_jis", "Shift_JIS"),
        (JAPANESE, "euc_jp", "EUC-JP"),
        (JAPANESE, "shift_jis", "ISO-2022-JP"),
        (JAPANESE, "iso2022_jp", "us-ascii"),
        (JAPANESE, "shift_jis", ""),
        (JAPANESE, "euc_jp", ""),
        (JAPANESE, "utf_16", "utf-8"),
        ("Grüße", "utf_8", "us-ascii"),
        ("Grüße aus Köln", "cp1252", "no-such-charset"),
        ("Счёт", "koi8_r", "KOI8-R"),
    ],
)
def test_text_is_decoded_whether_or_not_its_label_is_right(text, codec, label):
    assert parse(part(text.encode(codec), f'text/plain; charset="{label}"')).text == text


@pytest.mark.parametrize(
    ("text", "superset", "label"),
    [
        ("朱镕基的發票", "gbk", "GB2312"),
        ("①㈱髙橋", "cp932", "Shift_JIS"),
        ("똠방각하", "cp949", "EUC-KR"),
        ("똠방각하", "cp949", "ks_c_5601-1987"),
        ("“5 €”", "cp1252", "ISO-8859-1"),
        ("“ğ”", "cp1254", "ISO-8859-9"),
    ],
)
def test_a_label_is_read_as_its_superset(text, superset, label):
    assert parse(part(text.encode(superset), f"text/plain; charset={label}")).text == text


def test_windows_characters_in_iso_2022_jp():
    assert parse(part(b"\x1b$B-!-j\x1b(B", "text/plain; charset=iso-2022-jp")).text == "①㈱"


@pytest.mark.parametrize("label", ["hex", "rot13", "idna", "zlib", "unicode_escape"])
def test_a_label_cannot_pick_a_codec_that_is_no_charset(label):
    assert parse(part(rb"cafe\x41", f"text/plain; charset={label}")).text == r"cafe\x41"


def test_html_may_name_its_own_charset():
    assert parse(part('<meta charset="windows-1251"><p>Счёт'.encode("cp1251"), "text/html")).text == "Счёт"


@pytest.mark.parametrize(
    ("written", "subject"),
    [
        (b"=?utf-8?q?caf=C3=A9_au?= =?utf-8?q?_lait?=", "café au lait"),
        (b"=?utf-8?q?caf=C3?=\r\n =?utf-8?q?=A9?=", "café"),
        (b"Re: =?iso-8859-1?Q?caf=E9?= now", "Re: café now"),
        (b"=?ISO-2022-JP?B?" + b64encode("請求書".encode("iso2022_jp")) + b"?=", "請求書"),
        ("請求書".encode("iso2022_jp"), "請求書"),
        ("請求書".encode(), "請求書"),
        (b"caf\xe9", "café"),
        (b"one\r\n two", "one two"),
        (b"=?utf-8?q?one=0D=0AX-Spam:_No?=", "one  X-Spam: No"),
        (b"=?utf-8?q?never closed", "=?utf-8?q?never closed"),
    ],
)
def test_subject(written, subject):
    assert parse(b"Subject: " + written + b"\r\n\r\n").subject == subject


def test_a_raw_header_is_read_in_the_charset_of_the_body():
    raw = "Subject: Счёт\r\n".encode("koi8_r") + part("", "text/plain; charset=koi8-r")
    assert parse(raw).subject == "Счёт"
