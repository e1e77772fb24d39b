import pytest

from connectors.text import some


@pytest.mark.parametrize(
    ("things", "separator", "shown"),
    [
        ("abc", ", ", "a, b, c"),
        ("abcde", ", ", "a, b, c and 2 more"),
        ("abcde", "; ", "a; b; c; and 2 more"),
        ("abcde", " or ", "a or b or c or 2 more"),
    ],
)
def test_a_long_list_is_cut_short_and_still_reads_well(things, separator, shown):
    assert some(list(things), separator) == shown
