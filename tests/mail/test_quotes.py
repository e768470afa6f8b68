import pytest

from gatepost.mail.parse import parse
from tests.mail.build import page, part


@pytest.mark.parametrize(
    "quotation",
    [
        "> old\n>> older",
        "On Mon, 2 Mar 2026, Ann <ann@shop.example> wrote:\n> old",
        "On Mon, 2 Mar 2026 at 10:00, Ann Lee\n<ann@shop.example> wrote:\n\n> old",
        "Am 02.03.2026 um 10:00 schrieb Ann:\nold",
        "2026年3月2日(月) 10:00 山田 <yamada@shop.example>:\n> old",
        "-----Original Message-----\nold",
        "---------- Forwarded message ---------\nold",
        "From: Ann\nSent: Monday\nTo: Bob\n\nold",
        "差出人: 山田\n送信日時: 2026年3月2日\n\nold",
    ],
)
def test_quoted_mail_is_not_newest(quotation):
    message = parse(part(f"Agreed.\n\n{quotation}\n"))
    assert message.newest_text == "Agreed."
    assert "old" in message.text


def test_answers_between_quotations_stay():
    text = "On 2 March, Ann wrote:\n> When?\nToday.\n> Where?\nHere.\n"
    assert parse(part(text)).newest_text == "Today.\nHere."


def test_a_quotation_in_html():
    html = "<p>Agreed.</p><div>On 2 March, Ann wrote:</div><blockquote>old</blockquote>"
    assert page(html).newest_text == "Agreed."


@pytest.mark.parametrize("text", ["On the form she wrote:\nno thanks", "From: London\nTo: Paris", "3 > 2"])
def test_ordinary_lines_are_not_quotations(text):
    assert parse(part(text)).newest_text == text
