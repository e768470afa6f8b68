"""Rich text: objects that load as it is opened, and its links."""

import re

from gatepost.mail.links import absolute_url
from gatepost.unpack.contents import Contents, Request
from gatepost.unpack.results import Trait

_LINK = re.compile(rb'HYPERLINK\s++"([^"]++)"')
_REMOTE_TEMPLATE = re.compile(rb"\\\*\\template\s*+https?:", re.IGNORECASE)


def read(content: bytes, request: Request, found: Contents) -> None:
    if b"\\objupdate" in content:
        found.traits.add(Trait.LAUNCH)
    if _REMOTE_TEMPLATE.search(content):
        found.traits.add(Trait.REMOTE_CONTENT)
    found.targets += [(absolute_url(url.decode("latin-1")), "") for url in _LINK.findall(content)]
