"""Find the bank accounts and wallets in a text: a body, a PDF's text, or what a QR code holds."""

import re
import unicodedata

from gatepost.money.account import Account
from gatepost.money.domestic import domestic_accounts
from gatepost.money.iban import ibans
from gatepost.money.japan import japanese_accounts
from gatepost.money.wallets import wallets

__all__ = ["Account", "find_accounts"]

_LONGEST = 100_000
_MOST_ACCOUNTS = 50
_INVISIBLE = re.compile(
    r"[\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff\U000e0000-\U000e01ef]"
)
_DASH = re.compile(r"[\u2010-\u2015\u2212]")
# Odd spaces, and wide or styled letters and digits. To normalise only these is much quicker than the whole text.
_STYLED = re.compile(r"[\xa0\u2000-\u200a\u202f\u205f\u3000\uff01-\uff5e\U0001d400-\U0001d7ff]")
_ZERO_FOR_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)


def find_accounts(text: str) -> tuple[Account, ...]:
    """Each account once, however often and in whichever spellings it is given."""
    text = _plain(text[:_LONGEST])
    found = list(wallets(text))
    if b"00000" in text.encode("ascii", "replace").translate(_ZERO_FOR_DIGITS, b" \t\r\n-."):
        found += [*ibans(text), *domestic_accounts(text), *japanese_accounts(text)]
    distinct: dict[str, Account] = {}
    for account in found:
        distinct.setdefault(account.number, account)
    return tuple(distinct.values())[:_MOST_ACCOUNTS]


def _plain(text: str) -> str:
    if text.isascii():
        return text
    text = _DASH.sub("-", _INVISIBLE.sub("", text))
    return _STYLED.sub(lambda sign: unicodedata.normalize("NFKC", sign[0]), text)
