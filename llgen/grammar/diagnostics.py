"""What llgen has to say about a grammar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Literal

from llgen.grammar.codes import Code
from llgen.grammar.excerpts import excerpt, visible
from llgen.grammar.source import Span

_MOST_ALIKE = 3

Severity = Literal["error", "warning", "note"]
# A tree's nodes in pre-order, each a label and its parent's index; the root's is -1.
FlatTree = tuple[tuple[str, int], ...]


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One finding, at one place.

    `notes` are the lines under the excerpt, `help` is the fix, and `example` is a
    whole sentence, as terminals, whose parse reaches a conflict. `additions` are lines
    that may mend the fault if they are added to the file; they have not been tried.
    If the example is ambiguous, `trees` has two of its trees.
    """

    severity: Severity
    code: Code
    message: str
    span: Span
    notes: tuple[str, ...] = ()
    help: str | None = None
    example: tuple[str, ...] | None = None
    additions: tuple[str, ...] = ()
    trees: tuple[FlatTree, ...] = field(default=(), compare=False, repr=False)

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        return render(self)


class GrammarError(Exception):
    """A grammar cannot be read, or cannot become a parser."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def error(code: Code, message: str, span: Span, help: str | None = None) -> Diagnostic:
    return Diagnostic("error", code, message, span, help=help)


def warning(
    code: Code, message: str, span: Span, help: str | None = None
) -> Diagnostic:
    return Diagnostic("warning", code, message, span, help=help)


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def folded(diagnostics: Sequence[Diagnostic]) -> tuple[Diagnostic, ...]:
    """Of many warnings with one code only the first few, of which the last counts the rest."""
    by_code: dict[Code, list[int]] = {}
    for index, each in enumerate(diagnostics):
        if each.severity == "warning":
            by_code.setdefault(each.code, []).append(index)
    kept = dict(enumerate(diagnostics))
    for indices in by_code.values():
        if len(indices) > _MOST_ALIKE + 1:
            spans = [kept.pop(index).span for index in indices[_MOST_ALIKE:]]
            last = kept[indices[_MOST_ALIKE - 1]]
            places = (f"{PurePath(s.source.name).name}:{s.line}" for s in spans[:10])
            more = ", ..." * (len(spans) > 10)
            note = f"{len(spans)} more like this: {', '.join(places)}{more}"
            kept[indices[_MOST_ALIKE - 1]] = replace(last, notes=(*last.notes, note))
    return tuple(kept.values())


def render(diagnostic: Diagnostic) -> str:
    """The whole diagnostic, with no final line break. A note has no excerpt."""
    place = f"{diagnostic.span.source.name}:{diagnostic.line}:{diagnostic.column}"
    heading = f"{place}: {diagnostic.severity}[{diagnostic.code}]: {diagnostic.message}"
    if diagnostic.severity == "note":
        block = f"  help: {diagnostic.help}".split("\n") if diagnostic.additions else []
        return "\n".join(map(visible, (heading, *block)))
    rows = list(excerpt(diagnostic.span))
    gutter = max(len(number) for number, _ in rows)
    lines = [heading, f"{'':{gutter}} |"]
    lines += [f"{number:>{gutter}} | {text}" for number, text in rows]
    helps = [f"help: {diagnostic.help}"] if diagnostic.help else []
    for note in (*diagnostic.notes, *helps):
        first, *rest = note.split("\n")
        lines.append(f"{'':{gutter}} = {first}")
        lines += [f"{'':{gutter}}   {line}" for line in rest]
    return "\n".join(visible(line).rstrip(" ") for line in lines)
