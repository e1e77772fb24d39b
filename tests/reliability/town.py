"""A made-up community of any size: circles of friends, each with a pastime."""

from datetime import UTC, datetime, timedelta
from random import Random

from connectors.records import Batch, Friendship, Interaction, Interest, Person

CIRCLE = 25
PEOPLE_A_BATCH = 1000
PASTIMES = ("board games", "hiking", "chess", "climbing", "jazz", "cooking", "poetry", "cycling")


def person(number):
    return f"p{number}"


def pastime(number):
    return PASTIMES[number // CIRCLE % len(PASTIMES)]


def batches(count, edition):
    """Ten friends, two interests and four interactions a head. Each edition has new chatter."""
    yield Batch("people", [Person(person(n), f"Person {n}") for n in range(count)])
    today = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    for first in range(0, count, PEOPLE_A_BATCH):
        random, chatter = Random(first), Random(f"{first} {edition}")
        friendships, interests, interactions = [], [], []
        for number in range(first, min(first + PEOPLE_A_BATCH, count)):
            circle = number - number % CIRCLE
            near = random.sample(range(circle, min(circle + CIRCLE, count)), 4)
            one = person(number)
            friends = [person(n) for n in (*near, random.randrange(count)) if n != number]
            friendships += [Friendship(one, friend) for friend in friends]
            interests += [Interest(one, pastime(number)), Interest(one, random.choice(PASTIMES))]
            for friend in chatter.choices(friends, k=4):
                time = today - timedelta(hours=chatter.randrange(2000))
                interactions.append(Interaction(one, friend, "reply", time))
        yield Batch(f"history/{first}", (), friendships, interactions, interests)
