"""Read a grammar, and record just what was read so that staleness can follow it."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from llgen.grammar.diagnostics import GrammarError

if TYPE_CHECKING:
    from llgen.grammar.model import Grammar


class Provenance(NamedTuple):
    """Where a grammar came from, in terms that hold in any checkout.

    `name` is the file's name without its folder, or None for a string or a pipe.
    `notation` and `encoding` are what the user asked for, `imports` are relative to
    the grammar's folder, and `digest` covers the text of all these files.
    """

    name: str | None
    notation: str | None
    encoding: str | None
    imports: tuple[str, ...]
    digest: str


def read_file(
    path: Path, notation: str | None, encoding: str | None
) -> tuple[Grammar, Provenance]:
    """The grammar in a file. Raises OSError or GrammarError."""
    from llgen import notations

    grammar = notations.read_file(path, notation=notation, encoding=encoding)
    return grammar, _record(grammar, path.name, path.parent, notation, encoding)


def read_bytes(
    data: bytes, notation: str | None, encoding: str | None
) -> tuple[Grammar, Provenance]:
    """The grammar that came through standard input."""
    from llgen import notations

    grammar = notations.read_bytes(
        data, notation=notation, encoding=encoding, name="<stdin>", folder=Path()
    )
    return grammar, _record(grammar, None, Path(), notation, encoding)


def read_text(text: str, notation: str | None) -> tuple[Grammar, Provenance]:
    """The grammar in a string."""
    from llgen import notations

    grammar = notations.read_text(text, notation=notation)
    return grammar, _record(grammar, None, Path(), notation, None)


def on_disk(
    path: Path, notation: str | None, encoding: str | None, imports: tuple[str, ...]
) -> Provenance:
    """What `read_file` would record if the grammar still imports just `imports`.

    Only the files' text is read, which is quick. Raises OSError or GrammarError.
    """
    texts = [_text(path, encoding)]
    texts += [_text(path.parent / name, encoding) for name in imports]
    return Provenance(path.name, notation, encoding, imports, _digest(texts))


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
) -> Provenance:
    imports = tuple(
        Path(os.path.relpath(path, folder)).as_posix() for path in grammar.imports
    )
    texts = [grammar.source.text]
    for path in grammar.imports:
        try:
            texts.append(_text(path, encoding))
        except (OSError, GrammarError):
            texts.append("")  # the reader has reported it
    return Provenance(name, notation, encoding, imports, _digest(texts))


def _text(path: Path, encoding: str | None) -> str:
    from llgen.notations.decoding import decode

    return decode(path.read_bytes(), str(path), encoding)


def _digest(texts: list[str]) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()
