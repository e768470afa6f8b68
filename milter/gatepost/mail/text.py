"""Make a stranger's text safe to show."""


def printable(text: str, longest: int = 1000) -> str:
    """One line with no control, direction or surrogate character, cut to a length."""
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else " " if each.isspace() else "\ufffd" for each in text)
