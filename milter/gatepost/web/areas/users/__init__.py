"""Everyone's accounts, and the export and erasure of a person's data. For admins."""

from gatepost.web.areas.users.rest import api
from gatepost.web.areas.users.views import pages

__all__ = ["api", "pages"]
