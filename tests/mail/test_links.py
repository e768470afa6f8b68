import pytest

from gatepost.mail.message import Link
from gatepost.mail.parse import parse
from tests.mail.build import multipart, page, part


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("See https://a.example/x?y=1.", "https://a.example/x?y=1"),
        ("(see https://a.example/x_(y))", "https://a.example/x_(y)"),
        ("<HTTP://a.example/>", "HTTP://a.example/"),
        ("at www.a.example, today", "http://www.a.example"),
        ("詳細はhttps://a.example/xをご覧ください", "https://a.example/x"),
    ],
)
def test_urls_in_plain_text(text, url):
    assert [link.url for link in parse(part(text)).links] == [url]


@pytest.mark.parametrize(
    ("href", "host"),
    [
        ("https://bank.example@evil.example/", "evil.example"),
        ("https://evil.example\\@bank.example/", "evil.example"),
        ("https://" + "x" * 5000 + "@evil.example/", "evil.example"),
        (" ht\ntps://EVIL.example./", "evil.example"),
        ("https://%65vil&#46;example/", "evil.example"),
        ("//evil.example/", "evil.example"),
        ("http://0xC0000201/", "192.0.2.1"),
        ("https://straße.example/", "xn--strae-oqa.example"),
        ("mailto:ann@shop.example", ""),
    ],
    ids=lambda value: value[:30],
)
def test_the_host_is_where_a_browser_would_go(href, host):
    assert [link.host for link in page(f'<a href="{href}">here</a>').links] == [host]


def test_a_url_that_labels_a_link_is_not_a_link():
    message = page('<a href="https://evil.example/"><b>https://bank.example/</b></a>')
    assert message.links == (Link("https://evil.example/", "evil.example", "https://bank.example/"),)


@pytest.mark.parametrize(
    "html",
    [
        '<form action="https://a.example/x"></form>',
        '<map><area href="https://a.example/x"></map>',
        '<iframe src="https://a.example/x"></iframe>',
        '<meta http-equiv="Refresh" content="0; URL=https://a.example/x">',
        '<base href="https://a.example/"><a href="x">here</a>',
        "<p>https://a.example/x</p>",
    ],
)
def test_other_ways_to_send_the_reader_somewhere(html):
    assert [link.url for link in page(html).links] == ["https://a.example/x"]


def test_pictures_and_places_in_the_page_are_not_links():
    assert page('<img src="https://a.example/p.gif"><a href="#top">top</a><a href="cid:x">x</a>').links == ()


def test_links_of_all_alternatives_are_listed_once():
    plain = part("https://a.example/ https://b.example/")
    message = parse(multipart("alternative", plain, part('<a href="https://a.example/">shop</a>', "text/html")))
    assert [(link.host, link.text) for link in message.links] == [("a.example", "shop"), ("b.example", "")]
