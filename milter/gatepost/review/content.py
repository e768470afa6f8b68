"""A message's body, where we still have it."""

from gatepost.store.bodies import Bodies
from gatepost.store.database import Database
from gatepost.store.quarantine import Quarantine
from gatepost.store.review.sources import Found

_KEPT = ("pending", "held", "releasing")


def content_of(database: Database, message: Found) -> bytes | None:
    """A copy that is held for someone else is not the viewer's to read. It blocks, and raises StoreError."""
    if any(each.state in _KEPT for each in message.recipients) and (raw := Quarantine(database).content(message.id)):
        return raw
    if any(not each.state for each in message.recipients):
        return Bodies(database).read(message.id, message.received_at)
    return None
