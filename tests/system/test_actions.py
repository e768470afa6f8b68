"""Reject, defer and quarantine, as the sender and the recipients see them."""

import pytest

from tests.system.messages import GTUBE, mail, split, value
from tests.system.site import Site


def test_reject_is_a_permanent_refusal(site):
    assert site.send(mail(GTUBE), ["rejects@example.org"]).startswith("55")
    assert site.delivered() == []


def test_one_recipient_who_defers_defers_all(site):
    assert site.send(mail(GTUBE), ["bob@example.org", "defers@example.org"]).startswith("45")
    assert site.delivered() == []


def test_held_mail_is_released_once_and_not_caught_again(site):
    raw = mail(GTUBE + b".caf\xe9\r\n", subject="To be held")
    assert site.send(raw, ["holds@example.org"]).startswith("250")
    assert site.delivered() == []
    [held] = site.held("To be held")
    assert (held["recipient"], held["sender"], held["verdict"]) == ("holds@example.org", "ann@shop.example", "spam")

    released = site.gatepost.run("quarantine", "release", str(held["id"]))
    assert released.returncode == 0, released.stderr
    site.gatepost.run("quarantine", "release", str(held["id"]))

    [got] = site.delivered()
    assert (got.mail_from, got.recipients) == ("ann@shop.example", ["holds@example.org"])
    assert value(got.data, "Subject") == "To be held"
    assert split(got.data)[1] == split(raw)[1]
    assert site.held("To be held") == []


def test_one_of_three_recipients_blocks_the_sender(site):
    recipients = ["bob@example.org", "Blocks@example.org", "cat@example.org"]
    with site.connect() as client:
        refused = client.sendmail("ann@shop.example", recipients, mail(subject="For three"))
    delivered = sorted(recipient for got in site.delivered() for recipient in got.recipients)
    assert delivered == ["bob@example.org", "cat@example.org"]
    # Refused at RCPT or held afterwards, but never dropped without a trace.
    spared = [*refused, *(held["recipient"] for held in site.held("For three"))]
    assert [address.lower() for address in spared] == ["blocks@example.org"]


def test_a_recipient_who_would_refuse_is_removed_and_gets_a_held_copy(site):
    assert site.send(mail(GTUBE, subject="For two"), ["Rejects@example.org", "bob@example.org"]).startswith("250")
    [got] = site.delivered()
    assert got.recipients == ["bob@example.org"]
    assert [held["recipient"].lower() for held in site.held("For two")] == ["rejects@example.org"]


@pytest.mark.parametrize("door", ["asyncio-tcp", "libmilter-tcp"])
def test_postfix_hold_queue_can_stand_in_for_the_quarantine(door, tmp_path):
    with Site(door, tmp_path, milter={"hold_queue": True}) as site:
        assert site.send(mail(GTUBE), ["holds@example.org"]).startswith("250")
        assert site.delivered() == []
        assert len(site.server.queued("hold")) == 1
        assert site.held("Tuesday") == []
