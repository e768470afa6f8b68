"""What a milter tells the mail server at the end of a message. Both engines carry out the same answer."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gatepost.doors.milter.transaction import Transaction
from gatepost.gate import OUR_FAULT, Gate, Passage
from gatepost.mail.slices import aside_if_large
from gatepost.policy.edits import Change
from gatepost.reply import Reply


class Answer(NamedTuple):
    refusal: Reply | None = None
    discard: bool = False  # our quarantine has it
    changes: tuple[Change, ...] = ()  # in the order to make them
    insertions: tuple[tuple[str, str], ...] = ()  # each goes above those before it
    removed_recipients: tuple[str, ...] = ()
    hold_reason: str = ""  # for the server's own hold queue
    body: bytes = b""  # in place of the one that came, unless it is empty


async def answer_for(
    gate: Gate, transaction: Transaction, macros: Mapping[str, str], connected: Callable[[], bool] = lambda: True
) -> Answer:
    """Never raises."""
    try:
        arrival = await aside_if_large(transaction.size, lambda: transaction.finish(macros))
        if isinstance(arrival, Reply):
            return Answer(refusal=arrival)
        passage = await gate.admit(arrival)
        answer = _answer(passage, transaction)
        # A server that gave up on us has told the sender to try again.
        await gate.settle(passage, None if connected() else OUR_FAULT)
    except Exception as error:
        return Answer(refusal=gate.fault("milter", error))
    return answer


def _answer(passage: Passage, transaction: Transaction) -> Answer:
    if passage.refusal:
        return Answer(refusal=passage.refusal)
    outcome, edits = passage.outcome, passage.edits
    if passage.stored and not outcome.deliver:
        return Answer(discard=True)

    removed = outcome.hold if passage.stored else ()
    # The server turns LF into CRLF itself.
    space = " " if transaction.leading_space else ""
    changes = [
        each._replace(value=(each.value if space else each.value.removeprefix(" ")).replace("\r\n", "\n"))
        for each in edits.changes
    ]
    return Answer(
        changes=tuple(reversed(changes)),  # from the bottom up, as each removal renumbers the fields below it
        insertions=tuple([(name, space + text.replace("\r\n", "\n")) for name, text in reversed(edits.added)]),
        removed_recipients=tuple([path for address in removed for path in transaction.recipients[address]]),
        hold_reason="" if outcome.deliver else f"Gatepost {passage.judgement.id}: {passage.judgement.verdict}",
        body=passage.body or b"",
    )
