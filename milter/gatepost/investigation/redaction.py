"""Take the recipients out of a text (RFC 6590), also where they are encoded, hashed or called by name."""

import base64
import hashlib
import hmac
import html
import re
import string
import unicodedata
from collections.abc import Iterable, Iterator
from urllib.parse import quote, unquote

from ahocorasick_rs import AhoCorasick

REDACTED = "redacted"

_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)  # unlike lower(), it keeps every offset
_ADDRESS = re.compile(r"(?<![\w.+'-])([\w.+'-]{1,64}+)@([\w-]++(?>(?:\.[\w-]++)*))")
_WORD = re.compile(r"""[^\s<>"']++""")
_BASE64 = re.compile(r"[A-Za-z0-9+/_-]{4,}+={0,2}")
_SCRIPT_ESCAPE = re.compile(r"\\(?:x|u00)([0-9a-fA-F]{2})")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060-\u2064\ufeff]")
_AT_SIGNS = ("@", "=", "-", "_", ".", "+", "#", "/", "*40", "-40", "=40", " at ", "(at)", "[at]", "_at_", "-at-")
# These name nobody, and to remove them would spoil the evidence.
_COMMON = frozenset(
    re.findall(
        r"\w+",
        """abuse account accounts admin all and billing com contact customer dear email finance hello help info
        invoice invoices mail net office org postmaster recipients redacted sales security service support team the
        undisclosed user web webmaster www""",
    )
)
_LAYERS = 3


class Redactor:
    """An address becomes a keyed hash at its own domain: the same in every report, and of no use to a stranger."""

    def __init__(self, key: bytes, addresses: Iterable[str], names: Iterable[str], domains: Iterable[str]) -> None:
        """Any address within `domains` is redacted too."""
        self._key, self._domains = key, tuple(f".{each}" for each in domains)
        self._exact: dict[str, str] = {}
        names = list(names)
        for address in filter(None, addresses):
            self._exact |= dict.fromkeys(_spellings(address.lower()), self.address(address))
            self._exact |= dict.fromkeys(_hashes(address.lower()), REDACTED)
            names.append(address.rpartition("@")[0] or address)
        words = {word for name in names for word in (name, *re.findall(r"[^\W_]+", name))}
        telling = (each for each in words if len(each) > 1 + each.isascii() and each.lower() not in _COMMON)
        cases = {
            case.translate(_LOWER) for each in telling for case in (each, each.lower(), each.upper(), each.title())
        }
        self._needles = sorted({*self._exact, *cases})
        self._finder = AhoCorasick(self._needles)

    def address(self, address: str) -> str:
        _, at, domain = address.lower().rpartition("@")
        token = hmac.digest(self._key, address.lower().encode("utf-8", "replace"), "sha256").hex()[:12]
        return f"{REDACTED}-{token}@{domain}" if at else REDACTED

    def text(self, text: str, layers: int = _LAYERS) -> str:
        if layers:
            text = _WORD.sub(lambda found: self._escaped(found[0], layers - 1), text)
            text = _BASE64.sub(lambda found: self._encoded(found[0], layers - 1), text)
        return _ADDRESS.sub(self._if_ours, self._plain(text))

    def shows_address(self, text: str) -> bool:
        found = self._finder.find_matches_as_indexes(_unescaped(text).translate(_LOWER), overlapping=True)
        return any("@" in self._needles[index] and not self._needles[index].startswith("@") for index, _, _ in found)

    def _plain(self, text: str) -> str:
        lowered, pieces, at = text.translate(_LOWER), [], 0
        found = self._finder.find_matches_as_indexes(lowered, overlapping=True)
        for index, start, end in sorted(found, key=lambda each: (each[1], -each[2])):
            needle = self._needles[index]
            # Japanese and Chinese put no space around a name.
            inside_a_word = needle.isascii() and re.search("[a-z]", lowered[start - 1 : start] + lowered[end : end + 1])
            if end > at and (needle in self._exact or not inside_a_word):
                pieces += [text[at:start], self._exact.get(needle, REDACTED)]
                at = end
        return "".join((*pieces, text[at:]))

    def _if_ours(self, found: re.Match[str]) -> str:
        ours = f".{found[2].lower()}".endswith(self._domains)
        return self.address(found[0]) if ours and not re.search(f"{REDACTED}-[0-9a-f]{{12}}$", found[1]) else found[0]

    def _escaped(self, word: str, layers: int) -> str:
        """A word stays as it was written unless it hides a recipient."""
        plain = _unescaped(word)
        if plain == word or (redacted := self.text(plain, layers)) == plain:
            return word
        return re.sub(r"""[\s<>"\x00-\x1f]""", lambda found: quote(found[0]), redacted)

    def _encoded(self, run: str, layers: int) -> str:
        # The slashes of a link are letters of base64 too, so keep what can be kept of its path.
        kept = "/".join(REDACTED if self._hides(piece, layers) else piece for piece in run.split("/"))
        return REDACTED if "/" in kept and self._hides(kept, layers) else kept

    def _hides(self, run: str, layers: int) -> bool:
        return any(self.text(each, layers) != each for each in _decodings(run))


def _spellings(address: str) -> Iterator[str]:
    """As it stands in bounce addresses and links, with and without its +tag."""
    local, at, domain = address.rpartition("@")
    for name in {local, local.partition("+")[0] or local} if at else ():
        yield from (f"{name}{sign}{domain}" for sign in _AT_SIGNS)
        yield from (re.sub(r"[@.]", sign, f"{name}@{domain}") for sign in ("_", "-", "="))
        yield f"{domain}={name}"  # as forwarders rewrite it


def _hashes(address: str) -> Iterator[str]:
    for name in ("md5", "sha1", "sha256"):
        yield hashlib.new(name, address.encode("utf-8", "replace"), usedforsecurity=False).hexdigest()


def _unescaped(word: str) -> str:
    if word.isascii() and word.isalnum():
        return word
    # Only entities with their semicolon: in a link, "&copy=1" is a parameter.
    word = re.sub(r"&#\w{1,8};?|&\w{2,12};", lambda found: html.unescape(found[0]), unquote(word))
    word = _SCRIPT_ESCAPE.sub(lambda found: chr(int(found[1], 16)), word)
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", word))


def _decodings(run: str) -> Iterator[str]:
    """The readable stretches of it as hex or as base64, wherever in the run those may start."""
    letters = run.rstrip("=").replace("-", "+").replace("_", "/")
    shifted = (letters[skip:] for skip in range(4 if len(letters) >= 12 else 1))
    decoded = [base64.b64decode(each[: len(each) - (len(each) % 4 == 1)] + "==") for each in shifted]
    for digits in re.findall("[0-9a-fA-F]{12,}", run):
        decoded += [bytes.fromhex(each[: len(each) // 2 * 2]) for each in (digits, digits[1:])]
    for data in decoded:
        # Random bytes hold short readable stretches by chance.
        readable = re.findall(rb"[ -~\xc2-\xef\x80-\xbf]{6,}|\A[ -~]+\Z", data)
        yield from (each.decode("utf-8", "ignore") for each in readable)
