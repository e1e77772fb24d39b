from itertools import combinations
from math import dist

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.web.people import People, Person
from bot.web.picture import HEAD, MOST_SEATS, draw

HOST = Person("host", "Host", "host")


def several(prefix, count, knows=()):
    return [Person(f"{prefix}{n}", f"{prefix}{n}", "drafted", knows=knows) for n in range(count)]


def labels(*names):
    guests = [Person(str(n), name, "drafted") for n, name in enumerate(names)]
    seats = draw(People(HOST, guests, [], [], []), 0).seats[1:]
    return [(seat.label, seat.initials) for seat in seats]


@settings(max_examples=60)
@given(st.integers(0, 40), st.integers(0, 30), st.integers(0, 6), st.integers(0, 9), st.booleans())
def test_everyone_is_within_the_picture_and_clear_of_the_others(seated, free, spare, out, hosted):
    guests, alternates = several("g", seated, ("host",)), several("a", spare, ("g0", "g39"))
    picture = draw(
        People(HOST if hosted else None, guests, several("u", out), alternates, []), free
    )
    points = [(it.x, it.y) for it in picture.seats + [f for r in picture.rows for f in r.figures]]
    assert len(picture.seats) == min(hosted + seated + free, MOST_SEATS)
    assert picture.left_out == max(hosted + seated - MOST_SEATS, 0)
    assert all(dist(*pair) > 2 * HEAD + 10 for pair in combinations(points, 2))
    for x, y in points:
        assert abs(x) + HEAD < picture.width / 2
        assert picture.top < y - HEAD < y + HEAD < picture.top + picture.height


def test_friends_sit_side_by_side_and_each_tie_is_drawn_once():
    friends = {"a": ("c",), "b": ("d",), "c": ("a",), "d": ("b",)}
    guests = [Person(id, id, "drafted", knows=knows) for id, knows in friends.items()]
    picture = draw(People(HOST, guests, [], [], []), 0)
    order = [seat.person.id for seat in picture.seats]
    assert order[0] == "host"
    assert [abs(order.index(a) - order.index(b)) for a, b in ("ac", "bd")] == [1, 1]
    assert sorted(sorted(tie.ends) for tie in picture.ties) == [["a", "c"], ["b", "d"]]


def test_labels_are_short_and_tell_namesakes_apart():
    assert labels("Sam Lee", "Sam de Ray", "Maximiliana-Theodora", "山田太郎左衛門", "🎲", "") == [
        ("Sam L.", "SL"),
        ("Sam R.", "SR"),
        ("Maximilia…", "M"),
        ("山田太郎…", "山"),
        ("🎲", "🎲"),
        ("?", ""),
    ]
