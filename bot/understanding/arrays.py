"""The arithmetic that reading and training share, and how arrays are kept in a file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]
Arrays: TypeAlias = dict[str, NDArray[Any]]

WEIGHTS = Path(__file__).with_name("weights")


class Network(NamedTuple):
    """A network with one hidden layer. Each unit keeps its highest value over a message's rows."""

    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def scores(self, rows: Floats) -> Floats:
        # `@` would start threads, which for so few rows cost more than the sum on a busy machine.
        excited = np.einsum("ij,jk->ik", rows, self.hidden)
        strongest = np.maximum(excited.max(axis=0) + self.hidden_bias, 0)
        return np.asarray(strongest @ self.output + self.output_bias)

    def packed(self) -> Arrays:
        return {name: array.astype(np.float16) for name, array in self._asdict().items()}

    @classmethod
    def unpacked(cls, arrays: Arrays) -> "Network":
        return cls(*(arrays[name].astype(np.float32) for name in cls._fields))


def softmax(scores: Floats) -> Floats:
    powers = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(powers / powers.sum(axis=-1, keepdims=True))


def pack_texts(texts: Iterable[str]) -> NDArray[np.uint8]:
    return np.frombuffer("\n".join(texts).encode(), np.uint8)


def unpack_texts(packed: NDArray[np.uint8]) -> list[str]:
    return packed.tobytes().decode().split("\n")


def read(name: str) -> Arrays:
    with np.load(WEIGHTS / f"{name}.npz") as file:
        return dict(file)


def write(name: str, arrays: Arrays) -> None:
    np.savez_compressed(WEIGHTS / f"{name}.npz", allow_pickle=False, **arrays)
