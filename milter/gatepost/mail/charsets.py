"""Bytes to text, as a browser would read them (WHATWG Encoding): each label stands for its common superset.

A label is the sender's text, so it only ever picks from a fixed list. Python would also run "hex" or "idna".
"""

import codecs
import re
from contextlib import suppress
from encodings.aliases import aliases
from functools import lru_cache

# Each codec that we use, with the labels that Python does not know it by or would read more narrowly.
_CODECS = {
    "utf_8": "unicode11utf8 unicode20utf8 utf8mb4",
    "utf_7": "",
    "utf_16_le": "utf_16 unicode ucs2 iso10646ucs2",
    "utf_16_be": "unicodefffe",
    "cp1252": "latin_1",
    "cp1254": "iso8859_9",
    "cp874": "tis_620 iso8859_11 windows874 dos874",
    "iso8859_8": "iso88598i iso88598e",
    "mac_roman": "mac",
    "mac_cyrillic": "macukrainian",
    "koi8_r": "koi koi8",
    "koi8_u": "koi8ru",
    "gb18030": "gb2312 gbk gb231280 csgb2312",
    "hz": "",
    "big5hkscs": "big5 cp950 cnbig5",
    "cp949": "euc_kr windows949 ksc56011989 cseuckr",
    "iso2022_kr": "",
    "cp932": "shift_jis windows31j",
    "euc_jp": "cp51932 eucjpms cseucpkdfmtjapanese",
    "iso2022_jp_ext": "iso2022_jp iso2022_jp_1 iso2022jpms cp50220 cp50221 cp50222",
    "iso2022_jp_2": "",
    "iso2022_jp_2004": "iso2022_jp_3",
    **{f"iso8859_{number}": "" for number in (2, 3, 4, 5, 6, 7, 10, 13, 14, 15, 16)},
    **{f"cp{number}": "" for number in (437, 850, 852, 866, 1250, 1251, 1253, 1255, 1256, 1257, 1258)},
}
_BYTE_ORDER_MARKS = ((codecs.BOM_UTF8, "utf_8"), (codecs.BOM_UTF16_LE, "utf_16_le"), (codecs.BOM_UTF16_BE, "utf_16_be"))
_JIS_ESCAPE = re.compile(rb"\x1b(?:\$[@B]|\([IJ])")
_META_CHARSET = re.compile(rb"""<meta\s[^<>]{0,200}?charset\s*+=[\s"']*+([\w:.-]++)""", re.IGNORECASE)
_KANA = re.compile("[ぁ-ヶ]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_PUNCTUATION = re.compile(r"[^a-z0-9]")


def _key(label: str) -> str:
    return _PUNCTUATION.sub("", label.lower().removeprefix("x-"))


_LABELS = {_key(label): codec for codec, labels in _CODECS.items() for label in (codec, *labels.split())}
_LABELS = {_key(alias): _LABELS[_key(name)] for alias, name in aliases.items() if _key(name) in _LABELS} | _LABELS


def codec_for(label: str) -> str:
    """Python's codec for a charset label; "" for an unknown one, and for US-ASCII, which says nothing of 8-bit text."""
    return _codec_for(label[:40])


@lru_cache(maxsize=256)
def _codec_for(label: str) -> str:
    return _LABELS.get(_key(label), "") if label else ""


def html_charset(html: bytes) -> str:
    """The label in a <meta> element, or "". One that could be read as ASCII is not truly UTF-16."""
    found = _META_CHARSET.search(html, 0, 4096)
    codec = codec_for(found[1].decode()) if found else ""
    return "" if codec in ("utf_7", "utf_16_le", "utf_16_be") else codec


def decode_text(data: bytes, label: str = "") -> str:
    """Valid Unicode without NUL, whatever the bytes and the label."""
    codec = codec_for(label)
    for mark, marked in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return _decode(data[len(mark) :], marked)
    if not codec.startswith(("utf_16", "iso2022")) and b"\x1b" in data and data.isascii() and _JIS_ESCAPE.search(data):
        codec = "iso2022_jp_ext"
    if codec.startswith("iso2022_jp") and not data.isascii() and not _JIS_ESCAPE.search(data):
        return _guess(data, "cp932")  # this charset has no 8-bit bytes; Japanese mailers mislabel Shift-JIS so
    return _decode(data, codec) if codec else _guess(data, "cp1252")


def decode_unlabelled(data: bytes, hint: str = "") -> str:
    """Raw header text: UTF-8 if it can be (RFC 6532), else the charset `hint` of the message's body."""
    if data.isascii() and b"\x1b" not in data:
        return data.decode().replace("\0", "")
    if _is_utf8(data) or codec_for(hint).startswith("utf"):
        hint = ""
    return decode_text(data, hint)


def _is_utf8(data: bytes) -> bool:
    try:
        codecs.utf_8_decode(data, "strict", False)  # not final: a limit may have cut the last character
    except UnicodeDecodeError:
        return False
    return data[-1:] < b"\xc0" or not data[:-1].isascii()  # unless that is all the evidence, as in Latin-1 "café"


def _guess(data: bytes, otherwise: str) -> str:
    if _is_utf8(data):
        return _decode(data, "utf_8")
    sample = data[:8192]
    eight_bit = len(sample) - len(sample.decode("ascii", "ignore"))
    for codec in ("cp932", "euc_jp"):
        # Text in another charset almost never comes out rich in kana.
        if len(_KANA.findall(sample.decode(codec, "replace"))) > max(1, eight_bit // 8):
            return _decode(data, codec)
    return _decode(data, otherwise)


def _decode(data: bytes, codec: str) -> str:
    if codec == "iso2022_jp_ext":
        data = data.replace(b"\x0e", b"\x1b(I").replace(b"\x0f", b"\x1b(B")  # Windows shifts to half-width kana so
    try:
        text = data.decode(codec, "gatepost-jis" if codec in ("iso2022_jp_ext", "euc_jp") else "replace")
    except (RuntimeError, UnicodeError):  # the ISO 2022 codecs give up on some escape sequences
        text = data.decode("cp1252", "replace")
    if codec == "utf_7":  # the one codec that lets half a surrogate pair through
        text = _SURROGATE.sub("\ufffd", text)
    return text.replace("\0", "")


def _windows_jis(error: UnicodeError) -> tuple[str, int]:
    """Read what Windows adds to JIS X 0208 (①, ㈱, 髙), which Python knows only in Shift-JIS."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    euc = error.encoding == "euc_jp"
    if not euc and 0xA1 <= pair[0] <= 0xDF:
        return pair[:1].decode("cp932"), error.start + 1
    first = 0xA1 if euc else 0x21
    if len(pair) < 2 or not all(first <= byte < first + 94 for byte in pair):
        return "\ufffd", error.end
    lead, trail = divmod((pair[0] - first) * 94 + pair[1] - first, 188)
    shift_jis = bytes((lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)))
    with suppress(UnicodeDecodeError):
        return shift_jis.decode("cp932"), error.start + 2
    return "\ufffd", error.start + 2


codecs.register_error("gatepost-jis", _windows_jis)
