"""Gradient descent for the two kinds of head, and for how far to trust each."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.optimize import minimize

from bot.understanding.arrays import Floats, Network, softmax

BATCH = 64
LINEAR_STEPS, LINEAR_RATE, LINEAR_PENALTY = 50, 0.4, 0.03
UNIT_DROPOUT = 0.3


class Targets(NamedTuple):
    intents: NDArray[np.intp]
    weights: Floats
    log_shares: Floats
    """The log of each intent's share of the examples. With it added, a head learns no prior."""

    def only(self, chosen: NDArray[Any]) -> "Targets":
        return Targets(self.intents[chosen], self.weights[chosen], self.log_shares)

    def gradient(self, scores: Floats) -> Floats:
        """The gradient of the weighted cross-entropy, with respect to the scores."""
        errors = softmax(scores + self.log_shares)
        errors[np.arange(len(errors)), self.intents] -= 1
        return errors * self.weights[:, np.newaxis]

    def loss(self, scores: Floats) -> float:
        right = softmax(scores + self.log_shares)[np.arange(len(scores)), self.intents]
        return float(-np.log(right + 1e-30) @ self.weights)


class Recipe(NamedTuple):
    units: int
    epochs: int
    rate: float
    decay: float
    prepare: Callable[[Floats, Generator], Floats]
    """Turns a batch into the network's input, with some of it hidden at random."""


class _Adam:
    def __init__(self, parameters: Sequence[Floats]) -> None:
        self._parameters, self._steps = parameters, 0
        self._moments = [(np.zeros_like(each), np.zeros_like(each)) for each in parameters]

    def step(self, gradients: Sequence[Floats], rate: float, decay: float = 0) -> None:
        self._steps += 1
        size = rate * (1 - 0.99**self._steps) ** 0.5 / (1 - 0.9**self._steps)
        for parameter, gradient, (mean, square) in zip(
            self._parameters, gradients, self._moments, strict=True
        ):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            parameter *= 1 - rate * decay
            parameter -= size * mean / (np.sqrt(square) + 1e-8)


def fit_linear(inputs: Any, targets: Targets) -> Floats:
    """`inputs` is a sparse matrix with a row for each example."""
    weights = np.zeros((inputs.shape[1], len(targets.log_shares)), np.float32)
    adam = _Adam([weights])
    for step in range(LINEAR_STEPS):
        gradient = inputs.T @ targets.gradient(inputs @ weights) + LINEAR_PENALTY * weights
        adam.step([gradient], LINEAR_RATE * (1 - step / LINEAR_STEPS))
    return weights


def fit_network(
    inputs: Sequence[Floats], targets: Targets, recipe: Recipe, random: Generator
) -> Network:
    """Each input is the rows of one example."""
    width = recipe.prepare(inputs[0][np.newaxis], random).shape[-1]
    intents = len(targets.log_shares)
    network = Network(
        0.05 * random.standard_normal((width, recipe.units), np.float32),
        np.zeros(recipe.units, np.float32),
        0.05 * random.standard_normal((recipe.units, intents), np.float32),
        np.zeros(intents, np.float32),
    )
    adam = _Adam(network)
    for epoch in range(recipe.epochs):
        rate = recipe.rate * (1 - epoch / recipe.epochs)
        for batch in _batches([len(rows) for rows in inputs], random):
            rows = recipe.prepare(_padded([inputs[each] for each in batch]), random)
            adam.step(_gradients(network, rows, targets.only(batch), random), rate, recipe.decay)
    return network


def averaged(networks: Sequence[Network]) -> Network:
    """One network, with all their units side by side, whose scores are the mean of theirs."""
    hidden, hidden_bias, output, output_bias = zip(*networks, strict=True)
    return Network(
        np.hstack(hidden),
        np.hstack(hidden_bias),
        np.vstack(output) / np.float32(len(networks)),
        np.mean(output_bias, axis=0),
    )


def fit_trust(heads: Floats, targets: Targets) -> Floats:
    """A factor for each head's held-out scores, such that their sum is best calibrated."""

    def loss(trust: Floats) -> tuple[float, Floats]:
        scores = np.tensordot(trust, heads, 1)
        return targets.loss(scores), np.tensordot(heads, targets.gradient(scores), 2)

    start = np.full(len(heads), 1 / len(heads))
    return np.asarray(minimize(loss, start, jac=True, method="L-BFGS-B").x, np.float32)


def _batches(lengths: Sequence[int], random: Generator) -> list[NDArray[np.intp]]:
    """Examples of about one length go together, so that little is padding."""
    order = np.argsort(lengths + 4 * random.random(len(lengths)))
    batches = np.array_split(order, max(len(order) // BATCH, 1))
    return [batches[place] for place in random.permutation(len(batches))]


def _padded(inputs: Sequence[Floats]) -> Floats:
    padded = np.zeros((len(inputs), max(map(len, inputs)), inputs[0].shape[1]), np.float32)
    for example, rows in zip(padded, inputs, strict=True):
        example[: len(rows)] = rows
    return padded


def _gradients(network: Network, rows: Floats, targets: Targets, random: Generator) -> list[Floats]:
    flat = rows.reshape(-1, rows.shape[-1])
    excitement = (flat @ network.hidden).reshape(*rows.shape[:2], -1)
    excitement[~rows.any(axis=-1)] = -np.inf  # padding
    strongest = excitement.max(axis=1)
    kept = random.random(strongest.shape) > UNIT_DROPOUT
    passing = (kept & (strongest + network.hidden_bias > 0)) / np.float32(1 - UNIT_DROPOUT)
    units = np.maximum(strongest + network.hidden_bias, 0) * passing
    errors = targets.gradient(units @ network.output + network.output_bias)
    blame = errors @ network.output.T * passing
    by_row = (excitement == strongest[:, np.newaxis]) * blame[:, np.newaxis]
    hidden = flat.T @ by_row.reshape(len(flat), -1)
    return [hidden, blame.sum(axis=0), units.T @ errors, errors.sum(axis=0)]
