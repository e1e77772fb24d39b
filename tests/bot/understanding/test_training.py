import shutil
import subprocess
import sys
from zlib import crc32

import numpy as np
import pytest

from bot.errors import UsageError
from bot.understanding import INTENTS
from bot.understanding.arrays import WEIGHTS, read, unpack_texts
from bot.understanding.features import WordVectors
from bot.understanding.model import WordModel
from bot.understanding.training import heads
from bot.understanding.training.examples import SENTENCES, digest, read_examples
from bot.understanding.training.fitting import Recipe
from bot.understanding.training.heads import train_semantic, train_words
from bot.understanding.training.vectors import DIMENSIONS, distil


@pytest.fixture(scope="module")
def few():
    examples = read_examples()
    return [e for intent in INTENTS for e in [e for e in examples if e.intent == intent][:24:6]]


@pytest.fixture
def copied(tmp_path):
    return shutil.copytree(SENTENCES, tmp_path / "sentences")


def embed(text):
    """Stands in for the language model: each text has its own random vector."""
    return np.random.default_rng(crc32(text.encode())).random(80, np.float32)


@pytest.fixture(scope="module")
def vectors():
    table = read("vectors")
    return WordVectors(unpack_texts(table["words"]), table["table"])


def trained(examples, vectors, seed):
    words, held_out = train_words(examples, vectors, seed)
    return words, train_semantic(examples, held_out, embed, seed)[0]


def as_bytes(files):
    return [{name: array.tobytes() for name, array in arrays.items()} for arrays in files]


@pytest.mark.parametrize("name", ["words", "semantic"])
def test_the_shipped_weights_are_those_of_the_present_sentences(name):
    assert unpack_texts(read(name)["digest"]) == [digest()], "run python -m bot.understanding.train"


def test_a_new_sentence_changes_the_digest_and_a_comment_does_not(copied):
    with (copied / "yes.txt").open("a", encoding="utf-8") as file:
        print("\n# More", file=file, flush=True)
        assert digest(copied) == digest()
        print("right you are, see you anon", file=file, flush=True)
        assert digest(copied) != digest()


def test_each_intent_has_a_file_of_sentences_and_each_file_an_intent():
    assert {path.stem for path in SENTENCES.iterdir()} == set(INTENTS)


def test_an_unknown_blank_is_named(copied):
    (copied / "like.txt").write_text("I like {hobby}", encoding="utf-8")
    with pytest.raises(UsageError, match=r"like\.txt has the blank \{hobby\}.*activity"):
        read_examples(copied)


def test_the_seed_alone_decides_the_weights(few, vectors, monkeypatch):
    monkeypatch.setattr(heads, "Recipe", lambda **recipe: Recipe(**recipe | {"epochs": 1}))
    first, again, other = (as_bytes(trained(few, vectors, seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_each_head_learns_its_examples(few, vectors):
    model = WordModel(train_words(few, vectors, seed=1)[0], read("vectors"))
    guessed = np.array([model.heads(example.words).argmax(axis=1) for example in few])
    right = [INTENTS.index(example.intent) for example in few] == guessed.T
    assert right.mean(axis=1).min() > 0.5


def test_distilling_keeps_each_word_once_and_synonyms_alike():
    ours = [f"word{number}" for number in range(100)]
    table = distil(ours, ["word0", "alias"], lambda word: embed(word.replace("alias", "word7")))
    assert unpack_texts(table["words"]) == [*ours, "alias"]
    assert table["table"].shape == (101, DIMENSIONS)
    assert (table["table"][-1] == table["table"][7]).all()
    assert (table["table"][-1] != table["table"][8]).any()


def test_the_weights_stay_small():
    assert sum(path.stat().st_size for path in WEIGHTS.iterdir()) < 4e6


def test_reading_loads_no_library_but_numpy():
    program = (
        "import sys; from bot.understanding import Interpreter, Situation;"
        "Interpreter.load().guess('gladly', Situation());"
        "print(sorted({'scipy', 'numba', 'onnxruntime', 'requests'} & set(sys.modules)))"
    )
    project = WEIGHTS.parents[2]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=project).strip() == b"[]"
