import sys

import pytest
from jinja2 import DictLoader, Environment

from bot.templating.bytecode import CompiledTemplates


@pytest.fixture
def module(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.setattr(sys, "pycache_prefix", None)
    (tmp_path / "__pycache__").mkdir()
    (tmp_path / "rendering.py").write_text("trim_blocks = False")
    return tmp_path / "rendering.py"


def start(module, source="{% if true %}\nHello{% endif %}", **options):
    """Renders as a new process would."""
    cache = CompiledTemplates(module)
    environment = Environment(loader=DictLoader({"t": source}), bytecode_cache=cache, **options)
    return environment.get_template("t").render()


def test_a_second_start_compiles_nothing(module, monkeypatch):
    start(module)
    monkeypatch.delattr(Environment, "compile")
    assert start(module) == "\nHello"


def test_a_changed_template_or_configuration_is_compiled_afresh(module):
    start(module)
    module.write_text("trim_blocks = True")
    assert start(module, trim_blocks=True) == "Hello"
    assert start(module, "Goodbye") == "Goodbye"


def test_a_cache_that_is_emptied_or_cannot_be_used_costs_no_message(module):
    folder = module.with_name("__pycache__")
    start(module)
    [compiled] = folder.iterdir()
    compiled.write_bytes(b"")
    assert start(module) == "\nHello"
    compiled.unlink()
    folder.rmdir()
    folder.touch()
    assert start(module) == "\nHello"
