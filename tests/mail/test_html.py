import pytest

from tests.mail.build import page


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<p>one</p><p>two<br>three", "one\ntwo\nthree"),
        ("pa<b>y</b><!-- x -->ment", "payment"),
        ("<table><tr><td>one<td>two</table>", "one\ntwo"),
        ("a\r\n  &amp;&nbsp;&#x62;", "a & b"),
        ("<title>t</title><style>p{margin:0}</style><script>pay()</script>hello", "hello"),
        ("<pre>one\ntwo</pre>", "one\ntwo"),
        ('<input type="submit" value="Sign in">', "Sign in"),
    ],
)
def test_visible_text(html, text):
    message = page(html)
    assert (message.text, message.hidden_text) == (text, "")


@pytest.mark.parametrize(
    "html",
    [
        '<div style="display: NONE !important">filler</div>',
        r'<div style="d\69splay:/**/none">filler</div>',
        "<div hidden><b>filler</b></div>",
        '<div style="visibility:hidden">filler</div>',
        '<div style="opacity:0">filler</div>',
        '<div style="font-size:0">filler</div>',
        '<div style="font:1px serif">filler</div>',
        '<div style="color:transparent">filler</div>',
        '<div style="max-height:0;overflow:hidden">filler</div>',
        '<div style="position:absolute;left:-9999px">filler</div>',
        '<font color="#FFFFFE">filler</font>',
        '<div style="background:#000"><span style="color:black">filler</span></div>',
        '<style>.a{display:none}</style><div class="b a">filler</div>',
        '<style>#a{display:none} div{display:block}</style><div id="a">filler</div>',
    ],
)
def test_hidden_text(html):
    message = page(f"<p>hello</p>{html}")
    assert (message.text, message.hidden_text) == ("hello", "filler")


@pytest.mark.parametrize(
    "html",
    [
        '<div style="font-size:0"><span style="font-size:14px">hello</span></div>',
        '<div style="visibility:hidden"><span style="visibility:visible">hello</span></div>',
        '<div style="height:0">hello</div>',
        '<table bgcolor="#003366"><td style="color:#fff">hello</table>',
        '<div style="background-image:url(a.png);color:#fff">hello</div>',
        '<style>div p{background:#000}</style><div><p style="color:#fff">hello</div>',
        '<style>@media print{.a{display:none}}</style><p class="a">hello',
        '<style>.a{display:none}</style><p class="a" style="display:block">hello',
    ],
)
def test_text_that_only_seems_hidden(html):
    message = page(html)
    assert (message.text, message.hidden_text) == ("hello", "")


def test_hidden_letters_do_not_break_a_word():
    assert page('pass<span style="font-size:0">xq</span>word').text == "password"
