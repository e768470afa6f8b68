"""Write one person's digest: {"user": id, "until": time}. With nothing newly held, nothing is sent."""

import asyncio
import time
from typing import Any

from gatepost.jobs.context import Context, TryAgain
from gatepost.outgoing.digest import digest
from gatepost.store.outbox.digests import cover, covered_until, held_between
from gatepost.store.people.users import Users
from gatepost.store.secret import Secret


async def run(payload: dict[str, Any], context: Context) -> None:
    await asyncio.to_thread(_write, payload["user"], payload["until"], context)


def _write(user_id: str, until: float, context: Context) -> None:
    database = context.database
    user = Users(database).get(user_id)
    with database.reading() as connection:
        since = covered_until(connection, user_id)
    if not user or user.disabled or user.digest == "off" or since >= until:
        return
    held = held_between(database, user.addresses, since, until) if user.addresses else []
    mail = held and digest(user, held, context.settings, Secret(database.place), time.time())
    with database.writing() as connection:
        if covered_until(connection, user_id) != since:
            raise TryAgain("another digest was written for this person meanwhile")
        cover(connection, user_id, until)
        if mail:
            # Its own lane, so that a morning's digests do not hold up a password reset.
            context.outbox.add("mail", mail, lane="digest mail", connection=connection)
