"""All that is stored about one person. Each area of the store adds its share in a module named `personal`."""

import importlib
import json
import pkgutil
import re
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from sqlalchemy import ColumnElement, Select, Table, Text, cast, false, func, or_, select

from gatepost import store
from gatepost.store.database import Database
from gatepost.store.memory.ledger import among
from gatepost.store.people.credentials import Credentials, Kind
from gatepost.store.people.tables import audit
from gatepost.store.people.users import User, Users
from gatepost.store.scope import THIS_ORGANISATION
from gatepost.store.tables import correspondents, held, lessons, record_recipients, records

FORMAT = 1
BATCH = 200

_ABOUT_MAIL = ("id", "sender", "author", "subject", "score", "verdict", "details")


@dataclass(frozen=True, slots=True)
class Person:
    name: str
    addresses: tuple[str, ...]
    user: User | None

    @classmethod
    def known_as(cls, database: Database, address: str) -> "Person":
        """With an account's name come its other addresses, but none that it shares with someone else."""
        users = Users(database)
        user = users.named(address)
        alone = (each for each in user.addresses if len(users.owning(each)) == 1) if user else ()
        return cls(address, tuple(sorted({address, *alone})), user)

    def received(self, table: Table) -> ColumnElement[bool]:
        return (table.c.organisation == THIS_ORGANISATION) & func.lower(table.c.recipient).in_(self.addresses)

    def wrote(self, table: Table) -> ColumnElement[bool]:
        named = func.lower(table.c.author).in_(self.addresses) | func.lower(table.c.sender).in_(self.addresses)
        return (table.c.organisation == THIS_ORGANISATION) & named

    def pattern(self) -> re.Pattern[str]:
        """Any of the addresses within a text, but not as part of a longer one."""
        either = "|".join(map(re.escape, self.addresses))
        return re.compile(rf"(?<![\w.+-])(?:{either})(?![\w-]|\.\w)", re.IGNORECASE)

    def maybe_in_audit(self) -> ColumnElement[bool]:
        texts = (audit.c.actor, audit.c.target, cast(audit.c.details, Text))
        spellings = {form for each in self.addresses for form in (each, json.dumps(each)[1:-1])}
        mentions = (text.icontains(each, autoescape=True) for text in texts for each in spellings)
        return (audit.c.organisation == THIS_ORGANISATION) & or_(false(), *mentions)


def areas() -> dict[str, ModuleType]:
    packages = (each.name for each in pkgutil.iter_modules(store.__path__) if each.ispkg)
    names = {each: f"{store.__name__}.{each}.personal" for each in packages}
    return {area: importlib.import_module(name) for area, name in names.items() if find_spec(name)}


def export_person(database: Database, person: Person, *, as_sender: bool) -> Iterator[tuple[str, object]]:
    """Named sections. A long one is an iterator of batches of rows. No secret or hash is among them."""
    yield from {"format": FORMAT, "exported_at": time.time(), "addresses": person.addresses}.items()
    yield "account", asdict(person.user) if person.user else None
    for name, kind in (("sessions", Kind.SESSION), ("api_tokens", Kind.TOKEN)):
        yield name, list(map(asdict, Credentials(database).of(person.user.id, kind))) if person.user else []

    recorded = select(records.c.received_at, *records.c[_ABOUT_MAIL])
    received = recorded.add_columns(*record_recipients.c["recipient", "action", "reason"]).join(record_recipients)
    yield "received", _batches(database, received.where(person.received(record_recipients)))
    if as_sender:
        yield "sent", _batches(database, recorded.where(person.wrote(records)))
    copies = select(*held.c["held_at", "recipient", "state", "reason"], *held.c[_ABOUT_MAIL])
    yield "held", _batches(database, copies.where(person.received(held)))
    taught = select(*lessons.c["owner", "label", "taught_at"]).where(among(lessons, "owner", person.addresses))
    yield "lessons", _batches(database, taught)
    deeds = select(*audit.c["at", "client", "action", "target"]).where(among(audit, "actor", [person.name]))
    yield "audit", _batches(database, deeds.order_by(audit.c.id))

    with database.reading() as connection:
        known = connection.execute(select(correspondents).where(among(correspondents, "key", person.addresses)))
        rest: dict[str, object] = {"correspondent": {row.key: json.loads(row.profile) for row in known}}
        rest |= {area: module.export(connection, person.addresses) for area, module in areas().items()}
    yield from rest.items()


def _batches(database: Database, query: Select[Any]) -> Iterator[list[dict[str, Any]]]:
    with database.reading() as connection:
        for rows in connection.execution_options(yield_per=BATCH).execute(query).mappings().partitions():
            yield list(map(dict, rows))
