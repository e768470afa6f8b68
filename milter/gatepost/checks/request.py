"""What the newest text asks for. It has no points of its own: see `request_with_doubt` in policy/combinations.py."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message
from gatepost.money.requests import Request

REQUEST = Signal("request", Threat.FRAUD, 0, "It {request} (“{words}”), as honest mail also does.")

# The weightiest first.
IN_WORDS = {
    Request.BANK_CHANGE: "announces new bank details",
    Request.PAYROLL: "asks to change where a salary is paid",
    Request.GIFT_CODES: "asks for the codes of gift cards",
    Request.GIFT_CARDS: "asks for gift cards",
    Request.DATA: "asks for debtors' or tax data",
    Request.OVERDUE: "chases a payment",
    Request.PAYMENT: "asks for a payment",
    Request.SECRECY: "asks for secrecy",
    Request.CHANNEL: "asks to move to another channel",
    Request.OPENER: "only asks whether you are there",
    Request.UNREACHABLE: "says that the sender cannot be rung",
}


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if kind := next((each for each in IN_WORDS if each in facts.requests), None):
        yield REQUEST.found(request=IN_WORDS[kind], words=facts.requests[kind])
