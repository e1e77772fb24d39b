"""The chance that an invitation gets a yes. It decides how many are asked, and never who."""

import numpy as np

from bot.scoring.arrays import Floats, Indices, logistic
from bot.scoring.model import MOST_SAY_YES, Occasion
from bot.scoring.scores import Scores
from bot.scoring.words import terms

HALF_HISTORY = 20
"""With this many imported events, turnout and the assumption that most say yes count alike."""
SUREST = 0.95
"""No yes and no no is ever taken to be likelier than this."""


def chances(scores: Scores, people: Indices) -> Floats:
    model, ids, request = scores.model, scores.community.members.ids, scores.request
    odds = sum(model.acceptance[name] * values for name, values in features(scores, people).items())
    occasion = model.leanings.get(Occasion(request.host, terms(request.wish.topic)), 0.0)
    leanings = np.array([model.leanings.get(ids[person], 0.0) for person in people])
    return logistic(odds + occasion + leanings).clip(1 - SUREST, SUREST)


def features(scores: Scores, people: Indices) -> dict[str, Floats]:
    """What foretells a yes from each of these people, by the names in `ACCEPTANCE`.

    Turnout at imported events counts only for those with no ties and little other sign of interest.
    Everyone else is expected to say yes.
    """
    community, interest = scores.community, scores.interest
    events = len(community.gatherings.time)
    unknown = (1 - interest.apart_from("event")[people]) * (
        np.diff(community.links.indptr)[people] == 0
    )
    turnout = interest.turnout[people].clip(1 - SUREST, SUREST)
    surprise = np.log(turnout / (1 - turnout)) - MOST_SAY_YES
    return {
        "turnout": events / (events + HALF_HISTORY) * unknown * surprise,
        "interest": interest.scores[people] - 0.5,
        "tie to the host": scores.to_host[people] - 0.5,
        "constant": np.ones(len(people)),
    }
