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
    settings: Settings = AS_WRITTEN,
) -> Grammar:
    """The grammar in a file."""
    data = path.read_bytes()
    return read_text(data, notation, encoding, settings, str(path), path)


@seldom_collecting()
def read_text(
    text: str | bytes,
    notation: str | None = None,
    encoding: str | None = None,
    settings: Settings = AS_WRITTEN,
    name: str = "<grammar>",
    path: Path | None = None,
) -> Grammar:
    """The grammar in a string, or in a file's content. Diagnostics call it `name`.

    Relative imports start from beside `path`, or else from the current folder.
    """
    from llgen.notations.assembly.imports import Importer
    from llgen.notations.assembly.model import assemble
    from llgen.notations.detection import detect, is_named_by, is_typed_by_hand

    if notation is not None and notation not in NOTATIONS:
        raise ValueError(f"unknown notation {notation!r}: use {', '.join(NOTATIONS)}")
    text = decode(text, name, encoding) if isinstance(text, bytes) else text
    source, suffix = source_of(text, name), Path(name).suffix
    chosen = notation or detect(source.text, suffix)
    is_named = notation is not None or is_named_by(suffix, chosen)
    importer = Importer(path, encoding, settings.import_paths)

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
    again = (notation, encoding, settings, name, path)
    grammar = assemble(draft, chosen, importer, settings, by_hand=True)
    return replace(grammar, with_lines=partial(_read_with_lines, source.text, again))


def _read_with_lines(text: str, rest: tuple[Any, ...], lines: Iterable[str]) -> Grammar:
    return read_text("\n".join((text, "", *lines, "")), *rest)
