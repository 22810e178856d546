"""Read a grammar, and record just what was read so that staleness can follow it."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from llgen import notations
from llgen.grammar.diagnostics import GrammarError
from llgen.notations.decoding import decode
from llgen.options import AS_WRITTEN, Settings

if TYPE_CHECKING:
    from llgen.grammar.model import Grammar


class Provenance(NamedTuple):
    """Where a grammar came from, in terms that hold in any checkout.

    `name` is the file's name without its folder, or None for a string or a pipe.
    `notation` and `encoding` are what the user asked for, `imports` are relative to
    the grammar's folder, and `digest` covers the text of all these files. `absent`
    are the files that would be imported in the place of one of those, if they existed.
    The import paths of `settings` are relative to the grammar's folder too.
    """

    name: str | None
    notation: str | None
    encoding: str | None
    imports: tuple[str, ...]
    absent: tuple[str, ...]
    digest: str
    settings: Settings


class Reading(NamedTuple):
    """A grammar, where it came from, and the settings that it was read with."""

    grammar: Grammar
    origin: Provenance
    settings: Settings


def read_file(
    path: Path,
    notation: str | None,
    encoding: str | None,
    settings: Settings = AS_WRITTEN,
) -> Reading:
    """The grammar in a file. Raises OSError or GrammarError."""
    earlier = None
    while True:
        grammar = notations.read_file(
            path, notation=notation, encoding=encoding, settings=settings
        )
        origin = _record(grammar, path.name, path.parent, notation, encoding, settings)
        # Imported files are digested after the reader has seen them. Only if they were
        # the same before it too is it sure that no save came in between.
        if not origin.imports or origin == earlier or not path.is_file():
            return Reading(grammar, origin, settings)
        earlier = origin


def read_bytes(
    data: bytes, notation: str | None, encoding: str | None, settings: Settings
) -> Reading:
    """The grammar that came through standard input."""
    grammar = notations.read_text(data, notation, encoding, settings, name="<stdin>")
    origin = _record(grammar, None, Path(), notation, encoding, settings)
    return Reading(grammar, origin, settings)


def read_text(
    text: str, notation: str | None, settings: Settings = AS_WRITTEN
) -> Reading:
    """The grammar in a string."""
    grammar = notations.read_text(text, notation=notation, settings=settings)
    origin = _record(grammar, None, Path(), notation, None, settings)
    return Reading(grammar, origin, settings)


def on_disk(
    path: Path,
    notation: str | None,
    encoding: str | None,
    settings: Settings,
    imports: tuple[str, ...],
    absent: tuple[str, ...],
) -> Provenance:
    """What `read_file` would record if the grammar's imports still resolve as given.

    Only the files' text is read, which is quick. Raises OSError or GrammarError.
    """
    text = decode(path.read_bytes(), str(path), encoding)
    digest = _digest(text, [path.parent / name for name in imports], encoding)
    settings = _portable(settings, path.parent)
    return Provenance(path.name, notation, encoding, imports, absent, digest, settings)


def is_encoding(name: str) -> bool:
    """Whether Python can decode text from an encoding of this name."""
    try:
        b"\0".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def _record(
    grammar: Grammar,
    name: str | None,
    folder: Path,
    notation: str | None,
    encoding: str | None,
    settings: Settings,
) -> Provenance:
    imports = _relative(grammar.imports, folder)
    absent = _relative(grammar.absent_imports, folder)
    digest = _digest(grammar.source.text, grammar.imports, encoding)
    settings = _portable(settings, folder)
    return Provenance(name, notation, encoding, imports, absent, digest, settings)


def _portable(settings: Settings, folder: Path) -> Settings:
    return settings._replace(import_paths=_relative(settings.import_paths, folder))


def _relative(paths: Iterable[Path | str], folder: Path) -> tuple[str, ...]:
    return tuple(Path(os.path.relpath(path, folder)).as_posix() for path in paths)


def _digest(text: str, imports: Iterable[Path], encoding: str | None) -> str:
    """A digest of decoded text, which line ends and byte-order marks do not change.

    It is part of a compiled module's name, so stored pickles need it to stay as it is.
    """
    texts: list[str | None] = [text]
    for path in imports:
        try:
            texts.append(decode(path.read_bytes(), str(path), encoding))
        except (OSError, ValueError, GrammarError):
            texts.append(None)
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()
