"""JSON as the database holds it. orjson is several times quicker, and the standard library takes what it refuses."""

import json
from typing import Any

import orjson


def dumps(data: Any) -> str:
    try:
        return orjson.dumps(data).decode()
    except TypeError:  # such as a lone surrogate, which stands for a stray byte
        return json.dumps(data, separators=(",", ":"))


def loads(text: str | bytes) -> Any:
    try:
        return orjson.loads(text)
    except ValueError:
        return json.loads(text)
