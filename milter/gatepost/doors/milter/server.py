"""The asyncio shell round a milter session."""

import asyncio
import logging
import socket
from contextlib import suppress

from gatepost.doors.connections import Connections
from gatepost.doors.milter.answer import answer_for
from gatepost.doors.milter.codec import Decoder, ProtocolError
from gatepost.doors.milter.session import Complete, Session, encode
from gatepost.gate import Gate

log = logging.getLogger(__name__)

_READ_SIZE = 256 * 1024
_IDLE_SECONDS = 7200  # as libmilter: the server is silent for as long as its client takes to send the message


async def start_milter(listener: socket.socket, gate: Gate, connections: Connections) -> asyncio.AbstractServer:
    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = _Connection(reader, writer, gate)
        try:
            # Closing makes the mail server apply milter_default_action, which is a 4xx.
            if connections.enter(connection, gate.settings.limits.connections):
                with suppress(ConnectionError, TimeoutError):
                    await connection.run()
            elif not connections.draining:
                gate.count_fault("connections")
        except ProtocolError as error:
            log.warning("a milter connection was closed: %s", error)
        finally:
            connections.leave(connection)
            connection.shut()

    return await asyncio.start_server(serve, sock=listener, limit=_READ_SIZE, backlog=socket.SOMAXCONN)


class _Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, gate: Gate) -> None:
        self._reader, self._writer, self._gate = reader, writer, gate
        self._session = Session(lambda: gate.settings)
        self._judging = False

    @property
    def busy(self) -> bool:
        return self._judging or self._session.busy

    def shut(self) -> None:
        self._writer.close()

    async def run(self) -> None:
        decoder = Decoder()
        while not self._session.ended:
            async with asyncio.timeout(_IDLE_SECONDS):
                await self._writer.drain()
                received = await self._reader.read(_READ_SIZE)
            if not received:
                return
            for command, data in decoder.feed(received):
                output = self._session.handle(command, data)
                if isinstance(output, Complete):
                    output = await self._judge(output)
                if output and not self._writer.is_closing():
                    self._writer.write(output)

    async def _judge(self, message: Complete) -> bytes:
        self._judging = True
        answer = await answer_for(self._gate, message.transaction, message.macros, self._connected)
        self._judging = False
        return encode(answer)

    def _connected(self) -> bool:
        return not (self._reader.at_eof() or self._writer.is_closing())
