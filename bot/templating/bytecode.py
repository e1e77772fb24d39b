"""Keeps compiled templates beside Python's own bytecode, so that a new process starts sooner."""

import sys
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

from jinja2 import FileSystemBytecodeCache
from jinja2.bccache import Bucket


class CompiledTemplates(FileSystemBytecodeCache):
    """Where nothing can be read or written, templates are compiled afresh."""

    def __init__(self, configured_in: Path) -> None:
        """A change to the module that configures Jinja outdates whatever was compiled before."""
        super().__init__(str(Path(cache_from_source(configured_in)).parent))
        self._configuration = configured_in.read_text(encoding="utf-8")

    def get_source_checksum(self, source: str) -> str:
        return super().get_source_checksum(self._configuration + source)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                super().dump_bytecode(bucket)
