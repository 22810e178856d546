"""`%import`: finding the other file, and renaming what comes along as Lark does."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import lark

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.limits import MAX_NESTING, MAX_SYMBOLS
from llgen.grammar.model import Python
from llgen.grammar.source import Source, Span
from llgen.notations.assembly.definitions import Definitions, define, needed_by
from llgen.notations.decoding import decode, source_of
from llgen.notations.llg import reader as llg
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Directive,
    Draft,
    Import,
    Name,
    names,
    renamed,
)

_LIBRARY = Path(lark.__file__).parent / "grammars"
_read_library = cache(llg.read)  # nearly every grammar imports from common.lark


class Importer:
    """Reads each imported file once. `files` and `preamble` gather what it met.

    `absent` are the places where it looked in vain before it found a file.
    """

    def __init__(
        self, top: Path | None, encoding: str | None, import_paths: Sequence[str]
    ) -> None:
        self.files: list[Path] = []
        self.absent: list[Path] = []
        self.preamble: list[Python] = []
        self._folder = top.parent if top else Path()
        self._encoding = encoding
        self._import_paths = [Path(each) for each in import_paths]
        self._open = [Path(os.path.realpath(top))] if top else []
        self._tables: dict[Path, Definitions] = {}
        self._copied = 0

    def definitions(
        self, draft: Draft, faults: Faults, folder: Path | None = None
    ) -> Definitions:
        """All that a file imports and defines."""
        earlier_errors = faults.errors
        grouped: dict[Path, list[Import]] = {}
        for each in (each for each in draft.statements if isinstance(each, Import)):
            if path := self._search(each, folder or self._folder, faults):
                grouped.setdefault(path, []).append(each)
        table: Definitions = {}
        for path, imports in grouped.items():
            if (other := self._load(path, imports[0], faults)) is not None:
                self._take(other, imports, path.parent == _LIBRARY, table, faults)
        if faults.errors > earlier_errors:
            raise GrammarError(faults.diagnostics)
        self.preamble += (s for s in draft.statements if isinstance(s, Python))
        return define(table, draft.statements, faults)

    def beside(self, name: str, wish: Span, faults: Faults) -> Source | None:
        """The file of this name in the grammar's folder, or else on the import paths."""
        places = [folder / name for folder in (self._folder, *self._import_paths)]
        if path := self._first_file(places):
            return self._source(path, wish, faults)
        advice = "put it there, or name its folder with --import-path"
        faults.error(Code.IMPORT, f"cannot find {places[0]}", wish, advice)
        return None

    def _search(self, wish: Import, folder: Path, faults: Faults) -> Path | None:
        """The file that an `%import` means.

        The import paths go first. Without a leading dot, lark's library goes before the
        importing file's folder, and with one after it.
        """
        *folders, stem = wish.path
        files = [Path(*folders, stem + suffix) for suffix in (".llg", ".lark")]
        library = _LIBRARY / files[1]
        if wish.span.source.name.endswith(".lark"):
            files.reverse()
        own = [folder / file for file in files]
        places = [path / file for path in self._import_paths for file in files]
        places += [*own, library] if wish.relative else [library, *own]
        if found := self._first_file(places):
            return found
        message = f"cannot find {own[0]} or {own[1].name}"
        message += ", there or on the import paths" * bool(self._import_paths)
        known = sorted(path.stem for path in _LIBRARY.glob("*.lark"))
        advice = None if wish.relative else f"lark's library has {', '.join(known)}"
        faults.error(Code.IMPORT, message, wish.span, advice)
        return None

    def _first_file(self, places: list[Path]) -> Path | None:
        for count, path in enumerate(places):
            if os.path.isfile(path):
                self.absent += (
                    p for p in places[:count] if not p.is_relative_to(_LIBRARY)
                )
                return path
        return None

    def _source(self, path: Path, wish: Span, faults: Faults) -> Source | None:
        try:
            data = path.read_bytes()
        except OSError as fault:
            faults.error(Code.IMPORT, f"cannot read {path}: {fault.strerror}", wish)
            return None
        if path.parent == _LIBRARY:
            name, encoding = path.name, None
        else:
            name, encoding = str(path), self._encoding
            self.files.append(path)
        return source_of(decode(data, name, encoding), name)

    def _load(self, path: Path, wish: Import, faults: Faults) -> Definitions | None:
        real = Path(os.path.realpath(path))
        if real in self._tables:
            return self._tables[real]
        if real in self._open:
            circle = (*self._open[self._open.index(real) :], real)
            shown = " imports ".join(file.name for file in circle)
            advice = "move what the files share into one that imports none of them"
            faults.stop(
                Code.IMPORT, f"imports form a cycle: {shown}", wish.span, advice
            )
        if len(self._open) > MAX_NESTING:
            message = f"imports are nested more than {MAX_NESTING} deep"
            faults.stop(Code.LIMIT, message, wish.span)
        if (source := self._source(path, wish.span, faults)) is None:
            return None
        draft = (_read_library if path.parent == _LIBRARY else llg.read)(source)
        for diagnostic in draft.diagnostics:
            faults.add(diagnostic)
        for each in draft.statements:
            if isinstance(each, Directive) and each.word != "%start":
                message = f"{each.word} has no effect in an imported file"
                advice = "repeat it in the grammar that imports this one"
                faults.warning(Code.IMPORT, message, each.span, advice)
        self._open.append(real)
        self._tables[real] = self.definitions(draft, faults, path.parent)
        self._open.pop()
        return self._tables[real]

    def _take(
        self,
        other: Definitions,
        imports: list[Import],
        from_library: bool,
        table: Definitions,
        faults: Faults,
    ) -> None:
        """Copies the wanted definitions, and those that they need, into `table`."""
        wanted = _wanted(other, imports, faults)
        prefix = "__".join(imports[0].path)

        def rename(name: str) -> str:
            if name in wanted:
                return wanted[name][0].text
            return f"_{prefix}__{name[1:]}" if name[0] == "_" else f"{prefix}__{name}"

        needed = set(needed_by(wanted, other))
        visible = set(needed_by(wanted, other, stop_at=lambda each: each.is_token))
        for name, old in other.items():
            if name not in needed:
                continue
            brought = Name(rename(name), imports[0].span)
            for alias in wanted.get(name, [brought]):
                self._copied += 1 + len(names(old.body))
                if self._copied > MAX_SYMBOLS:
                    message = f"the imports hold more than {MAX_SYMBOLS:,} symbols"
                    faults.stop(Code.LIMIT, message, alias.span)
                if alias.text in table:
                    message = f"{alias.text} is imported twice"
                    advice = f"give one another name: %import ... -> other_{alias.text}"
                    faults.error(Code.DUPLICATE, message, alias.span, advice)
                # A user can fix their own file, but not lark's.
                span = alias.span if from_library else old.name.span
                table[alias.text] = replace(
                    old,
                    name=Name(alias.text, span),
                    body=old.body and renamed(old.body, rename),
                    parameters=tuple(map(rename, old.parameters)),
                    position=alias.span.start,
                    imported=True,
                    hidden=old.hidden or name not in visible,
                )


def _wanted(
    other: Definitions, imports: list[Import], faults: Faults
) -> dict[str, list[Name]]:
    """The new names of each definition that is asked for."""
    wanted: dict[str, list[Name]] = {}
    for wish in imports:
        for name, alias in wish.names:
            if name.text not in other:
                message = f"{'.'.join(wish.path)} does not define {name.text}"
                advice = did_you_mean(name.text, other)
                faults.error(Code.IMPORT, message, name.span, advice)
            elif all(alias.text != old.text for old in wanted.get(name.text, ())):
                wanted.setdefault(name.text, []).append(alias)
    return wanted
