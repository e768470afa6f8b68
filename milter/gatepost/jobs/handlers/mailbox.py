"""A mailbox's standing scan, left from a time with a broker. Without one, `serve` watches mailboxes itself."""

from typing import Any

from gatepost.jobs.context import Context


async def run(payload: dict[str, Any], context: Context) -> None:
    """Ends the job. `gatepost worker` has the real handler, in service/crew/scans.py."""
