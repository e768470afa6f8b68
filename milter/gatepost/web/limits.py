"""Rate limits on requests."""

from fastapi import HTTPException

from gatepost.settings.model import RateLimit
from gatepost.web.site import Site


async def count(site: Site, name: str, a_minute: int) -> None:
    """Raises a 429 once the name has used up this minute's share."""
    if not await site.limiter.allows(f"console {name}", RateLimit(messages=a_minute, timeout=0, reduced_for=0)):
        raise HTTPException(429, "Too many tries. Wait a minute, then try again.", {"Retry-After": "60"})
