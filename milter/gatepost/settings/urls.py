"""The URLs of the database, Redis and the broker. No error quotes one, as it may hold a password."""

import re
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from pydantic import PlainValidator, ValidationInfo

_SERVER = r"://(.*@)?([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?([/?].*)?"


def _url(schemes: str, example: str) -> PlainValidator:
    def read(value: Any, info: ValidationInfo) -> str:
        found = isinstance(value, str) and re.fullmatch(f"({schemes}){_SERVER}|unix://.+", value.strip())
        if not found:
            raise ValueError(f"expected a URL, such as {example}")
        try:
            _ = urlsplit(found[0]).port
        except ValueError:  # a client would take the start of such a password for the port, and quote it
            raise ValueError("its port is not valid; in a password, write / ? and # as %2F, %3F and %23") from None
        return _with_password(found[0], Path(info.context or "."))

    return PlainValidator(read)


def _with_password(url: str, folder: Path) -> str:
    """`?password_file=PATH` keeps the password out of the settings."""
    base, _, query = url.partition("?")
    options = dict(parse_qsl(query, keep_blank_values=True))
    if "password_file" not in options:
        return url
    path = folder / Path(options.pop("password_file")).expanduser()
    try:
        password = path.read_bytes().strip()
    except OSError as error:
        raise ValueError(f"cannot read the password_file {path}: {error.strerror}") from None
    scheme, _, rest = base.partition("://")
    user, _, server = rest.rpartition("@")
    if not password:
        raise ValueError(f"the password_file {path} is empty")
    if ":" in user:
        raise ValueError("give either a password or password_file")
    return f"{scheme}://{user}:{quote(password, safe='')}@{server}?{urlencode(options, quote_via=quote)}".removesuffix(
        "?"
    )


def _database_url(value: Any, info: ValidationInfo) -> str:
    """As libpq reads it: there may be several hosts, or none, for a socket."""
    if not (isinstance(value, str) and re.fullmatch(r"postgres(ql)?://\S*", url := value.strip())):
        raise ValueError("expected a URL, such as postgresql://gatepost@127.0.0.1:5432/gatepost")
    if not re.fullmatch(r"\w+://([^@/?]*@)?[^@]*", url):
        raise ValueError("write @ / and ? in a name or a password as %40, %2F and %3F, or use ?password_file=PATH")
    return _with_password(url, Path(info.context or "."))


DatabaseUrl = Annotated[str, PlainValidator(_database_url)]
RedisUrl = Annotated[str, _url("rediss?", "redis://127.0.0.1:6379/0")]
BrokerUrl = Annotated[str, _url("rediss?|amqps?", "redis://127.0.0.1:6379/0 or amqp://gatepost@127.0.0.1:5672/%2F")]
