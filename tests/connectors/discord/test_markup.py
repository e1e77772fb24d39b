from hypothesis import given
from hypothesis import strategies as st

from connectors.discord.markup import escape
from tests.connectors.discord.guild import screen

PIECES = [*"\\*_~|`<>[]()@#-+.1a \n", "https://a.example/", "<@12>", "@everyone"]


@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_escaped_text_holds_no_markup_and_shows_unchanged(text):
    assert screen(escape(text)) == text


def test_a_link_stays_whole_and_cannot_be_masked():
    assert escape("[bank](https://a.example/x_y_z).") == r"\[bank](<https://a.example/x_y_z>)."


def test_headings_lists_and_quotes_are_marks_only_at_the_start_of_a_line():
    assert escape("# a #1\n1. b - c\n > d") == "\\# a #1\n1\\. b - c\n \\> d"
