"""Join the lines that a format=flowed sender wrapped (RFC 3676)."""


def unflow(text: str, delete_space: bool) -> str:
    pieces: list[str] = []
    open_depth = None  # the quote depth of a paragraph that the last line left open
    for line in text.split("\n"):
        content = line.lstrip(">")
        depth = len(line) - len(content)
        content = content.removeprefix(" ")  # 4.4: space-stuffing
        is_signature = content == "-- "  # 4.3
        if depth != open_depth or is_signature:
            pieces.append("\n" + ">" * depth + " " if depth else "\n")
        flows = content.endswith(" ") and not is_signature
        pieces.append(content[:-1] if flows and delete_space else content)
        open_depth = depth if flows else None
    return "".join(pieces)[1:]
