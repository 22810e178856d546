"""Python's own parser, with its complaints placed in the grammar."""

import ast
import symtable
import warnings
from collections.abc import Iterator, Sequence

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError, error
from llgen.grammar.model import Python
from llgen.grammar.source import Span


def fault(message: str, span: Span, help: str | None = None) -> GrammarError:
    return GrammarError([error(Code.BAD_CODE, message, span, help)])


def parse(
    text: str, code: Python, shifts: Sequence[int], help: str | None = None
) -> ast.Module:
    """`shifts` turn a column of each line of `text` into a column of the code."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(text, feature_version=(3, 11))
            compile(module, "", "exec", dont_inherit=True)
        return module
    except SyntaxError as wrong:
        lines = code.text.split("\n")
        line = min(wrong.lineno or 1, len(lines)) - 1
        column = (wrong.offset or 1) - 1 + (shifts[line] if line < len(shifts) else 0)
        before = sum(len(earlier) + 1 for earlier in lines[:line])
        start = code.span.start + before + max(0, min(column, len(lines[line])))
        span = Span(code.span.source, start, start + 1)
        raise fault(f"this Python code is wrong: {wrong.msg}", span, help) from None
    except (ValueError, RecursionError, MemoryError):
        message = "Python cannot read this code: it is too deep, or holds a bad byte"
        raise fault(message, code.span) from None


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
