"""What every request may use: the settings as they are now, and the store."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, Request

from gatepost.settings.console import console_url
from gatepost.settings.loading import Config
from gatepost.settings.model import Settings
from gatepost.settings.rate_limit import RateLimit
from gatepost.store.database import Database
from gatepost.store.people.audit import Audit
from gatepost.store.people.credentials import Credentials
from gatepost.store.people.users import Users
from gatepost.store.rate_limits import RateLimiter
from gatepost.store.secret import Secret
from gatepost.web.viewer import Viewer


class Site:
    def __init__(self, get_config: Callable[[], Config], database: Database) -> None:
        self._get_config = get_config
        self.database = database
        self.secret = Secret(database.place)
        self.users = Users(database)
        self.credentials = Credentials(database)
        self._redis, self._limiter = self.settings.redis, RateLimiter(self.settings.redis)

    @property
    def config(self) -> Config:
        """A new object after each reload."""
        return self._get_config()

    @property
    def settings(self) -> Settings:
        return self.config.settings

    @property
    def url(self) -> str:
        return console_url(self.settings)

    async def allows(self, name: str, limit: RateLimit) -> bool:
        """Count one more under this name, unless it is over the limit."""
        if self._redis != (redis := self.settings.redis):
            retired, self._redis, self._limiter = self._limiter, redis, RateLimiter(redis)
            await retired.close()
        return await self._limiter.allows(name, limit)

    def audit(self, viewer: Viewer | str, action: str, target: object = "", /, **details: object) -> None:
        """Blocks. Someone who acts without logging in, as by a signed link, is named by a string."""
        if isinstance(viewer, str):
            Audit(self.database).add(viewer, action, str(target), details)
        else:
            through = {"api_token": viewer.token.name} if viewer.token else {}
            Audit(self.database).add(viewer.email, action, str(target), details | through, viewer.client)


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


async def _current_site(request: Request) -> Site:
    return site_of(request)


CurrentSite = Annotated[Site, Depends(_current_site)]
