"""The site's lists of bad URLs and domains."""

import pytest

from gatepost.mail.links import host_of
from gatepost.mail.message import Link
from gatepost.store.bad_links import BadLinks
from tests.support.mail import found
from tests.support.ports import wait_until
from tests.system.messages import mail

LIST = """# a comment about good.example
Bad.example
0.0.0.0 hosts.example
hxxps://shared[.]example/evil/
7,"http://csv.example/a?b=1",online
bücher.example
"""


def matches(lists, url, skipped=None):
    return lists.matches([Link(url, host_of(url))], {} if skipped is None else skipped)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entries_as_feeds_write_them(tmp_path, encoding):
    (tmp_path / "bad").write_text(LIST, encoding, newline="\r\n")
    lists = BadLinks([tmp_path / "bad"])
    listed = ["www.bad.example/a", "hosts.example", "shared.example/evil?id=2", "csv.example/a?b=1", "bücher.example"]
    listed.append("wrapper.example/?url=https://bad.example")
    others = ["good.example", "notbad.example", "shared.example/fine", "csv.example"]
    assert [url for url in listed + others if matches(lists, f"https://{url}")] == listed


def test_a_list_is_read_again_when_it_changes_and_is_named_while_it_is_missing(tmp_path):
    lists, skipped = BadLinks([tmp_path / "bad"]), {}
    assert matches(lists, "https://bad.example", skipped) == ()
    assert "cannot be read" in skipped["bad_links"]
    (tmp_path / "bad").write_text(LIST)
    assert wait_until(lambda: matches(lists, "https://bad.example"), str) == ("bad.example",)


def test_a_listed_link_flags_the_message(scan, tmp_path):
    (tmp_path / "bad").write_text(LIST)
    result = scan(mail(b"See https://bad.example/\r\n"), bad_links=[tmp_path / "bad"])
    assert ("link_known_bad" in found(result), result.verdict) == (True, "phish")
