"""Look inside a message's attachments."""

from gatepost.mail.message import Message
from gatepost.settings.model import Settings
from gatepost.unpack.results import Unpacked


class Unpacker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    async def unpack(self, message: Message) -> Unpacked:
        return Unpacked()

    async def close(self) -> None:
        pass
