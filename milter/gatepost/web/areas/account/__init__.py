"""One's own account: password, addresses, two-step login, API tokens and sessions."""

from gatepost.web.areas.account.rest import api
from gatepost.web.areas.account.views import pages

__all__ = ["api", "pages"]
