"""Python's own parser, with its complaints placed in the grammar."""

import ast
import symtable
import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError, error
from llgen.grammar.model import Python
from llgen.grammar.source import Span

# Later syntax is refused: versions.py would not know what it needs.
_NEWEST_SYNTAX = min(sys.version_info[:2], (3, 14))


@dataclass(frozen=True, slots=True, eq=False)
class Parsed:
    """Code of the grammar, and the text that Python read: dedented, or wrapped.

    `shifts` turn a column of each line of `text` into a column of the code.
    """

    code: Python
    text: str
    shifts: Sequence[int]
    module: ast.Module

    def span_of(self, node: ast.AST) -> Span:
        """The first character of a node that has a place."""
        line, offset = getattr(node, "lineno", 1), getattr(node, "col_offset", 0)
        before = self.text.split("\n")[line - 1].encode()[:offset]
        return _place(self.code, self.shifts, line, len(before.decode(errors="ignore")))


def fault(message: str, span: Span, help: str | None = None) -> GrammarError:
    return GrammarError([error(Code.BAD_CODE, message, span, help)])


def parse(
    text: str, code: Python, shifts: Sequence[int], help: str | None = None
) -> Parsed:
    """Raises GrammarError unless `text`, which stands for `code`, compiles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(text, feature_version=_NEWEST_SYNTAX)
            compile(module, "", "exec", dont_inherit=True)
        return Parsed(code, text, shifts, module)
    except SyntaxError as wrong:
        span = _place(code, shifts, wrong.lineno or 1, (wrong.offset or 1) - 1)
        raise fault(f"this Python code is wrong: {wrong.msg}", span, help) from None
    except (ValueError, RecursionError, MemoryError):
        message = "Python cannot read this code: it is too deep, or holds a bad byte"
        raise fault(message, code.span) from None


def _place(code: Python, shifts: Sequence[int], line: int, column: int) -> Span:
    """The character of the grammar at a place in the text that `parse` was given."""
    lines = code.text.split("\n")
    index = min(line, len(lines)) - 1
    column += shifts[index] if index < len(shifts) else 0
    before = sum(len(earlier) + 1 for earlier in lines[:index])
    start = code.span.start + before + max(0, min(column, len(lines[index])))
    return Span(code.span.source, start, start + 1)


def extent(text: str, node: ast.expr | ast.stmt) -> tuple[int, int]:
    """The offsets of a node in its text. `ast` counts bytes within a line."""
    lines = text.split("\n")

    def offset(line: int, column: int) -> int:
        before = sum(len(earlier) + 1 for earlier in lines[: line - 1])
        return before + len(lines[line - 1].encode()[:column].decode())

    assert node.end_lineno is not None and node.end_col_offset is not None
    start = offset(node.lineno, node.col_offset)
    return start, offset(node.end_lineno, node.end_col_offset)


def scopes(text: str) -> Iterator[symtable.SymbolTable]:
    """The symbol tables of valid code, outermost first."""
    with warnings.catch_warnings(action="ignore"):
        tables = [symtable.symtable(text, "", "exec")]
    for current in tables:
        tables += current.get_children()
        yield current


def is_interpolated(node: ast.AST) -> bool:
    """Whether a node is an f-string, or a t-string of Python 3.14."""
    return type(node).__name__ in ("JoinedStr", "TemplateStr")
