"""The `semantic` extra: a small language model, which knows that bouldering is climbing."""

import logging
import threading
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from hashlib import blake2b
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from bot.errors import UsageError
from bot.scoring.arrays import Floats
from bot.scoring.meaning import NEAREST, Meaning
from bot.scoring.phrases import Phrases
from bot.scoring.words import content_words

log = logging.getLogger(__name__)

Vectors: TypeAlias = NDArray[np.float32]

MODEL = "Xenova/all-MiniLM-L6-v2"
WEIGHTS = "onnx/model_quantized.onnx"
DIMENSIONS = 384
LONGEST_TOKENS = 64
NEAR, VERY_NEAR = 0.18, 0.38
"""Two cosine similarities. The first gives a fit of half of `NEAREST`, and the second all of it."""

_BACKGROUND = """
    animals art business cars crafts dancing drinks education family fashion fitness food games
    health history home languages movies music nature politics reading religion science shopping
    sports technology theatre travel volunteering weather work
"""
"""The mean of these is subtracted from each topic, or "pizza" would be near to everything."""


def open_meaning(store: Path | None = None) -> Meaning:
    """Load the language model. With a store, embeddings are kept in a file beside it."""
    cache = store.with_name(f"{store.name}.embeddings") if store else None
    return Embeddings(load_model(), cache)


class Embeddings:
    def __init__(self, embed: Callable[[str], Vectors], cache: Path | None) -> None:
        self._embed, self._cache = embed, cache
        self._recent = lru_cache(maxsize=2**13)(embed)
        self._background = np.mean([embed(word) for word in _BACKGROUND.split()], axis=0)
        self._prepared: WeakKeyDictionary[Phrases, Vectors] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def nearness(self, topic: str, phrases: Phrases) -> Floats:
        vectors = self._prepared.get(phrases)
        if vectors is None:
            vectors = _stacked([self._recent(text) for text in phrases.texts])
        direction = self._recent(" ".join(content_words(topic)) or topic) - self._background
        cosine = vectors @ (direction / np.linalg.norm(direction))
        return np.asarray(np.interp(cosine, [NEAR, VERY_NEAR], [NEAREST / 2, NEAREST], left=0))

    def prepare(self, phrases: Phrases) -> None:
        with self._lock:
            keys = [_key(text) for text in phrases.texts]
            known = self._read()
            vectors = _stacked(
                [
                    known[key] if key in known else self._embed(text)
                    for key, text in zip(keys, phrases.texts, strict=True)
                ]
            )
            self._prepared[phrases] = vectors
            if known.keys() != set(keys):
                self._write(keys, vectors)

    def _read(self) -> dict[int, Vectors]:
        if self._cache:
            damaged = OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile
            with suppress(*damaged), np.load(self._cache) as saved:
                return dict(zip(saved["keys"].tolist(), saved["vectors"], strict=True))
        return {}

    def _write(self, keys: Sequence[int], vectors: Vectors) -> None:
        if not self._cache:
            return
        try:
            folder, name = self._cache.parent, self._cache.name
            with NamedTemporaryFile(dir=folder, prefix=name, delete=False) as file:
                np.savez(file, keys=np.array(keys, np.uint64), vectors=vectors)
            Path(file.name).replace(self._cache)
        except OSError as error:
            log.warning("Cannot keep embeddings in %s: %s.", self._cache, error.strerror)


def load_model() -> Callable[[str], Vectors]:
    try:
        import onnxruntime
        from huggingface_hub import hf_hub_download
        from tokenizers import Tokenizer, Truncation
    except ImportError as missing:
        raise UsageError(
            f"FOREGATHER_SEMANTIC needs {missing.name}. "
            'In the Foregather folder, run: pip install ".[semantic]"'
        ) from missing

    def fetch(name: str) -> str:
        with suppress(OSError):
            return hf_hub_download(MODEL, name, local_files_only=True)
        try:
            return hf_hub_download(MODEL, name)
        except Exception as error:
            raise UsageError(
                f"Cannot download {MODEL} from Hugging Face ({type(error).__name__}). "
                "Check the connection, or set FOREGATHER_SEMANTIC=off."
            ) from error

    tokenizer = Tokenizer.from_file(fetch("tokenizer.json")).compile()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # the other core is for answers
    session = onnxruntime.InferenceSession(fetch(WEIGHTS), options, ["CPUExecutionProvider"])

    def embed(text: str) -> Vectors:
        # One at a time: a quantised model scales by the batch, so neighbours would change a vector.
        ids = np.array(
            [tokenizer.encode(text, padding=None, truncation=Truncation(LONGEST_TOKENS)).ids]
        )
        feed = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": 0 * ids}
        vector: Vectors = session.run(None, feed)[0][0].mean(axis=0)
        return np.asarray(vector / np.linalg.norm(vector), np.float32)

    return embed


def _stacked(vectors: Sequence[Vectors]) -> Vectors:
    return np.array(vectors, np.float32).reshape(-1, DIMENSIONS)


def _key(text: str) -> int:
    named = f"{MODEL}/{WEIGHTS}:{text}".encode(errors="replace")
    return int.from_bytes(blake2b(named, digest_size=8).digest())
