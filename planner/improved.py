"""Scratch: CBAS-ND+."""

import numpy as np
from planner.allocation import allocate, uniform_odds
from planner.cross_entropy import Probabilities, elite_threshold
from planner.kernels.local_search import Effort, search_samples
from planner.kernels.survey import spread_starts
from planner.reduction import rank
from planner.published import Start

T = dict(
    total=1.0,
    heat=0.5,
    odds=(3, 2, 4, 1),
    stages=6,
    first=0.3,
    spread=1.0,
    n2=96,
    shrink=0.6,
    power=2.0,
    w=0.9,
    blink=0.05,
    e1=1.0,
    donors=24,
    proof=0.05,
    rho=0.3,
    cap=0.25,
)
LOG = []


def start_nodes(search, count):
    case, p = search.case, search.problem
    ranked = p.ranked
    if len(p.required) and p.connected:
        floor = np.median(case.potentials[ranked])
        ranked = rank(ranked, (case.potentials - floor) * (1 - (p.hops - 1) / case.free_seats) ** 2)
    starts = np.empty(count, np.int32)
    n = spread_starts(
        p.ties, ranked, int(T["spread"] * p.size / 2), np.zeros(len(case.scores), bool), starts
    )
    return starts[:n]


def run(search, prover, parameters):
    p, case = search.problem, search.case
    f = case.free_seats
    total = T["total"] * 2e7 * f**0.8 * min(1, f / 8) ** 2
    odds = np.cumsum(T["odds"]).astype(float)
    none = np.zeros((0, p.size), np.int32)

    def sampler(work, heat, blink, donors):
        effort = Effort(int(work), float(heat), float(blink), odds, donors)
        return lambda batch, group, queue: search_samples(p, batch, effort, group, queue)

    people = start_nodes(search, 8192)
    blank = Probabilities(0.0)
    e1 = T["e1"] * 1000 * f

    def wave(ppl):
        return search.sample(
            sampler(e1, 0, 0, none), ppl, [blank] * len(ppl), np.ones(len(ppl), np.int64)
        )

    d = wave(people[:16])
    if prover.advance(total * T["proof"] / 5):
        return
    cost = d.work.mean()
    m = int(total * T["first"] / cost)
    groups, values = d.groups, d.willingness
    if m > 16 and len(people) > 16:
        d = wave(people[16:m])
        groups, values = np.r_[groups, d.groups], np.r_[values, d.willingness]
    LOG[:] = [(len(values), search.willingness)]
    if search.over or prover.advance(total * T["proof"]) or search.best is None:
        return
    starts = []

    class S:
        pass

    seen = set()
    for i in np.argsort(-values, kind="stable"):
        if values[i] == -np.inf or len(starts) >= 2 * T["n2"]:
            break
        key = np.sort(groups[i]).tobytes()
        if key in seen:
            continue
        seen.add(key)
        s = S()
        s.person = people[i]
        s.best = values[i]
        s.group = groups[i]
        s.prob = Probabilities(0.0, groups[i], np.ones(p.size))
        s.n = 1
        starts.append(s)
    stage_work = total * (1 - T["first"]) / (T["stages"] - 1)
    n = T["n2"]
    donors = none
    for stage in range(1, T["stages"]):
        starts.sort(key=lambda s: -s.best)
        mark = np.zeros(len(case.scores), bool)
        keep = []
        G = np.zeros((len(starts), p.size), np.int32)
        G = np.array([s.group for s in starts])
        dead = np.zeros(len(starts), bool)
        for i, s in enumerate(starts):
            if dead[i]:
                continue
            keep.append(s)
            if len(keep) > n:
                break
            mark[s.group] = True
            dead |= mark[G].sum(1) - len(p.required) >= T.get("overlap", 0.8) * f
            mark[s.group] = False
        starts = keep
        if stage == 1:
            pool = starts[: T["donors"]]
        donors = np.array([s.group for s in pool])
        bests = np.array([s.best for s in starts])
        count = max(8, int(n) // 2 * 2)
        counts = allocate(
            uniform_odds(bests, bests.min(), T["power"] * T.get("grow", 1) ** stage), count
        )
        starts = [s for s, c in zip(starts, counts) if c]
        counts = counts[counts > 0]
        d = search.sample(
            sampler(max(stage_work / count - cost + e1, e1), T["heat"], T["blink"], donors),
            np.array([s.person for s in starts]),
            [s.prob for s in starts],
            counts,
        )
        LOG.append((len(starts), search.willingness))
        if search.over:
            return
        for s, end, c in zip(starts, counts.cumsum(), counts):
            v, g = (
                np.append(d.willingness[end - c : end], s.best),
                np.vstack([d.groups[end - c : end], s.group]),
            )
            s.best, s.group = v.max(), g[v.argmax()]
            s.prob = s.prob.updated(g[(v >= elite_threshold(v, T["rho"])) & (v > -np.inf)], T["w"])
        n *= T["shrink"]


def start_from(search, people):
    effort = Effort(0, 0.0, 0.0, np.ones(4), np.zeros((0, search.problem.size), np.int32))
    search.sample(
        lambda b, g, q: search_samples(search.problem, b, effort, g, q),
        search.problem.ranked[:1],
        [Probabilities(0.0, people, np.ones(len(people)))],
        np.ones(1, np.int64),
    )
