"""Look inside a message's attachments.

A worker only reads names and first bytes. Whatever parses a file runs in a decoder process, which a thread waits for.
"""

import asyncio
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from queue import LifoQueue

from gatepost.mail.message import Message
from gatepost.settings.model import Settings
from gatepost.unpack.cache import Cache
from gatepost.unpack.clamd import Clamd
from gatepost.unpack.contents import Member
from gatepost.unpack.decoder import Decoder
from gatepost.unpack.members import attached_to, may_hold_pictures, pictures_in
from gatepost.unpack.results import NOTHING_ATTACHED, File, Unpacked
from gatepost.unpack.walk import Walk

log = logging.getLogger(__name__)

_LINGER = 10.0  # seconds, where memory counts for more than the tenth of a second that a start takes


class Unpacker:
    def __init__(self, settings: Settings, thrifty: bool = False) -> None:
        self._settings = own = settings.attachments
        self._clamd = Clamd(own.clamd, own) if own.clamd else None
        self.cache = Cache()
        self._threads: ThreadPoolExecutor | None = None
        # Last in, first out: a second process starts only when the first is busy.
        self._idle: LifoQueue[Decoder] = LifoQueue()
        for _ in range(own.processes):
            self._idle.put(Decoder(own.memory, _LINGER if thrifty else None))

    async def unpack(self, message: Message) -> Unpacked:
        """Never raises: what could not be done is named in `skipped`."""
        if not (message.attachments or may_hold_pictures(message.html)):
            return NOTHING_ATTACHED
        try:
            if not (self._clamd and message.attachments):
                return await self._look_inside(message)
            scan = self._clamd.scan(message.attachments)
            unpacked, (infections, skipped) = await asyncio.gather(self._look_inside(message), scan)
            return replace(unpacked, infections=infections, skipped=unpacked.skipped | skipped)
        except Exception:
            log.exception("unpacking failed, and is left out of this verdict")
            return Unpacked(skipped={"attachments": "it failed; see the log"})

    async def close(self) -> None:
        """End the decoders, once the messages that they are working on are done."""
        if threads := self._threads:
            self._threads = None
            await asyncio.to_thread(self._stop, threads)

    async def _look_inside(self, message: Message) -> Unpacked:
        settings = self._settings
        members = attached_to(message)
        html = message.html if settings.qr_codes and may_hold_pictures(message.html) else ""
        if not (members or html):
            return NOTHING_ATTACHED
        if not settings.unpack or not (html or any(each.content for each in members)):
            return Unpacked(files=tuple(File(each.name, each.kind, each.content_type) for each in members))
        self._threads = self._threads or ThreadPoolExecutor(settings.processes, "unpack")
        deadline = time.monotonic() + settings.timeout  # the wait for a free decoder counts
        return await asyncio.get_running_loop().run_in_executor(self._threads, self._walk, members, html, deadline)

    def _walk(self, members: list[Member], html: str, deadline: float) -> Unpacked:
        decoder = self._idle.get()
        try:
            return Walk(self._settings, decoder, self.cache, deadline).through([*members, *pictures_in(html)])
        finally:
            self._idle.put(decoder)

    def _stop(self, threads: ThreadPoolExecutor) -> None:
        threads.shutdown()
        for decoder in [self._idle.get() for _ in range(self._settings.processes)]:
            decoder.stop()
            self._idle.put(decoder)
