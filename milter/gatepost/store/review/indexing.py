"""Keep the search index whole. The console's process does this, so recording a message pays nothing for it."""

import math
import secrets

from sqlalchemy import Connection, delete, func, select

from gatepost.store.database import Database
from gatepost.store.names import ORGANISATION
from gatepost.store.review.blocks import FORMAT, Span, blocks_of, spans
from gatepost.store.review.columns import columns_of
from gatepost.store.review.sources import Source
from gatepost.store.review.tables import search_blocks, search_columns
from gatepost.store.review.tally import HOUR, tally_of

BLOCK_SIZE = 2000
_SETTLED = 5.0  # seconds, after which a record has normally been written


def add_block(database: Database, source: Source, now: float) -> bool:
    """Cover the oldest messages that fill a block, or whose hour is over. False if there are none."""
    with database.reading() as connection:
        if not _next_block(connection, source, now):
            return False
    # Read under the write lock, so that mail which is erased meanwhile cannot come back in a block.
    with database.writing() as connection:
        if not (span := _next_block(connection, source, now)):
            return False
        messages, block = source.read_between(connection, span.since, span.until), secrets.token_hex(8)
        place = {"id": block, "source": source, "format": FORMAT, "since": span.since, "until": span.until}
        size = connection.scalar(select(func.count()).where(source.between(span.since, span.until)))
        tally = tally_of(messages) if source is Source.RECORDS else {}
        connection.execute(search_blocks.insert().values(**place, size=size, tally=tally))
        rows = [{"block_id": block, "name": name, "content": each} for name, each in columns_of(messages).items()]
        connection.execute(search_columns.insert(), rows)
    return True


def drop_stale(database: Database, since: float = -math.inf) -> None:
    """Drop each block whose period has gained or lost a row: one was written late, or has expired."""
    block = search_blocks.c
    for source in Source:
        table = source.time.table
        rows = select(func.count()).where(
            table.c.organisation == ORGANISATION, source.time >= block.since, source.time < block.until
        )
        changed = (block.format != FORMAT) | (block.size != rows.correlate(search_blocks).scalar_subquery())
        with database.reading() as connection:
            stale = connection.scalars(select(block.id).where(blocks_of(source), block.until > since, changed)).all()
        for each in stale:
            with database.writing() as connection:
                connection.execute(delete(search_blocks).where(block.id == each))


def _next_block(connection: Connection, source: Source, now: float) -> Span | None:
    settled = now - _SETTLED
    for gap in (span for span in reversed(spans(connection, source, 0)) if not span.block):
        times = select(source.time).where(source.between(gap.since, gap.until)).order_by(source.time).limit(1)
        if (first := connection.scalar(times)) is None:
            continue
        full = connection.scalar(times.offset(BLOCK_SIZE)) or math.inf
        until = min(gap.until, (first // HOUR + 1) * HOUR, max(full, math.nextafter(first, math.inf)))
        if until <= settled:
            return Span(gap.since, until)
    return None
