"""Readers and printers for every notation.

A reader scans its text into statements, which its meta-grammar parses into the shared
forms of `reading.syntax`; `assembly` turns those into the model. Importing this
package does not import lark: only reading does.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from llgen.collector import seldom_collecting
from llgen.grammar.diagnostics import GrammarError
from llgen.notations.decoding import decode, source_of
from llgen.options import AS_WRITTEN, Settings

if TYPE_CHECKING:
    from llgen.grammar.model import Grammar
    from llgen.notations.reading.syntax import Draft

# The module whose `read` takes each notation.
_READERS = {
    "llg": "llg.reader",
    "lark": "llg.reader",
    "bnf": "bnf.reader",
    "iso": "ebnf.iso",
    "wirth": "ebnf.wirth",
    "w3c": "ebnf.w3c",
    "pgen": "ebnf.pgen",
    "abnf": "abnf.reader",
    "antlr": "antlr.reader",
}
NOTATIONS = tuple(_READERS)
PRINTED = tuple(name for name in NOTATIONS if name != "antlr")


def read_file(
    path: Path,
    *,
    notation: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
    settings: Settings = AS_WRITTEN,
) -> Grammar:
    """The grammar in a file. `name` is what diagnostics call the file."""
    name = str(path) if name is None else name
    text = decode(path.read_bytes(), name, encoding)
    return _read(
        text, notation, name, path.suffix, path.parent, encoding, path, settings
    )


def read_bytes(
    data: bytes,
    *,
    notation: str | None = None,
    encoding: str | None = None,
    name: str = "<grammar>",
    folder: Path | None = None,
    settings: Settings = AS_WRITTEN,
) -> Grammar:
    """The grammar in a file's content. Relative imports start from `folder`."""
    text = decode(data, name, encoding)
    return _read(
        text, notation, name, Path(name).suffix, folder, encoding, None, settings
    )


def read_text(
    text: str,
    *,
    notation: str | None = None,
    name: str = "<grammar>",
    folder: Path | None = None,
    settings: Settings = AS_WRITTEN,
) -> Grammar:
    """The grammar in a string. Relative imports start from `folder`."""
    return _read(text, notation, name, Path(name).suffix, folder, None, None, settings)


@seldom_collecting()
def _read(
    text: str,
    notation: str | None,
    name: str,
    suffix: str,
    folder: Path | None,
    encoding: str | None,
    path: Path | None,
    settings: Settings,
) -> Grammar:
    from llgen.notations.assembly.imports import Importer
    from llgen.notations.assembly.model import assemble
    from llgen.notations.detection import detect, is_named_by, is_typed_by_hand

    if notation is not None and notation not in NOTATIONS:
        raise ValueError(f"unknown notation {notation!r}: use {', '.join(NOTATIONS)}")
    source = source_of(text, name)
    chosen = notation or detect(source.text, suffix)
    is_named = notation is not None or is_named_by(suffix, chosen)
    importer = Importer(folder or Path(), path, encoding, settings.import_paths)

    def draft_in(notation: str) -> Draft:
        read = import_module(f"{__name__}.{_READERS[notation]}").read
        # What a name means in ANTLR depends on the files that it brings together.
        draft: Draft = read(source, *[importer.beside] * (notation == "antlr"))
        return draft

    try:
        if not is_named and is_typed_by_hand(suffix, chosen):
            from llgen.notations.weighing import likelier_reading

            chosen, draft = likelier_reading(source, chosen, draft_in)
        else:
            draft = draft_in(chosen)
    except GrammarError as error:
        from llgen.notations.mistaken import explained
        from llgen.notations.remainder import faults_of_sound_rules

        others = {n: partial(draft_in, n) for n in PRINTED if n != chosen}
        found = explained(error.diagnostics, source, others)
        raise GrammarError(faults_of_sound_rules(error, found, importer)) from None
    if not is_typed_by_hand(suffix, chosen):
        return assemble(draft, chosen, importer, settings)
    from llgen.notations.habits import with_habits

    if chosen not in ("llg", "pgen"):
        draft = with_habits(draft, is_standard=is_named and chosen != "bnf")
    again = (notation, name, suffix, folder, encoding, path, settings)
    return replace(
        assemble(draft, chosen, importer, settings, by_hand=True),
        with_lines=partial(_read_with_lines, source.text, again),
    )


def _read_with_lines(text: str, rest: tuple[Any, ...], lines: Iterable[str]) -> Grammar:
    return _read("\n".join((text, "", *lines, "")), *rest)
