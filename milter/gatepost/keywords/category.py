"""A keyword category, as one entry of keywords.yaml describes it, and what it found in a message."""

from gatepost.values import value

THREATS = ("spam", "phish", "fraud")

# ISO 639-1 code to Snowball's name for its stemmer.
_STEMMERS = {
    "ar": "arabic", "ca": "catalan", "da": "danish", "de": "german", "el": "greek", "en": "english",
    "es": "spanish", "eu": "basque", "fi": "finnish", "fr": "french", "ga": "irish", "hi": "hindi",
    "hu": "hungarian", "hy": "armenian", "id": "indonesian", "it": "italian", "lt": "lithuanian",
    "nb": "norwegian", "ne": "nepali", "nl": "dutch", "no": "norwegian", "pt": "portuguese", "ro": "romanian",
    "ru": "russian", "sr": "serbian", "sv": "swedish", "ta": "tamil", "tr": "turkish", "yi": "yiddish",
}  # fmt: skip
_UNSTEMMED = ("ja", "japanese", "zh", "chinese", "ko", "korean", "none")


@value
class Category:
    name: str
    threshold: float  # it fires when hits / words is greater than this
    keywords: tuple[str, ...]
    description: str = ""
    points: float = 15.0
    threat: str = "spam"  # one of THREATS
    language: str = "en"  # whose stemmer reads the words
    subject: bool = False  # the subject's hits and words count too


@value
class Match:
    """A category that fired on one message."""

    category: Category
    occurrence: float  # hits / words
    hits: int
    words: float  # a Chinese, Japanese or Korean character is half a word
    found: tuple[str, ...]  # the keywords that hit, as they were written, the most frequent first


def known_language(language: str) -> bool:
    """Whether a category may name this language, by ISO 639-1 code or in English."""
    return bool(stemmer_name(language)) or language.lower() in _UNSTEMMED


def stemmer_name(language: str) -> str:
    """Snowball's name for the language, or "" if it has no stemmer."""
    language = language.lower()
    return language if language in _STEMMERS.values() else _STEMMERS.get(language, "")
