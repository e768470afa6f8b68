"""While the filter is down, nothing is bounced and nothing slips past unasked."""

import pytest

from tests.system.messages import mail, unmarked, value, values
from tests.system.site import Site


@pytest.mark.parametrize("door", ["asyncio-unix", "libmilter-unix", "proxy-filter"])
def test_mail_waits_while_the_filter_is_down_and_flows_after_a_restart(door, tmp_path):
    with Site(door, tmp_path) as site:
        assert site.gatepost.stop() == 0
        assert site.send(mail()).startswith("4")
        assert site.delivered() == []

        site.gatepost.start()
        # More than one milter chunk, and more than a socket's buffer.
        raw = mail(b"Shall we meet on Tuesday?\r\n" * 20_000)
        assert site.send(raw).startswith("250")
        [got] = site.delivered()
        assert value(got.data, "X-Gatepost-Verdict") == "ham"
        assert unmarked(got.data) == raw


def test_postfix_can_be_told_to_pass_mail_unfiltered_instead(tmp_path):
    with Site("asyncio-tcp", tmp_path, main="milter_default_action = accept") as site:
        site.gatepost.stop()
        assert site.send(mail()).startswith("250")
        [got] = site.delivered()
        assert values(got.data, "X-Gatepost-Verdict") == []
