"""The `%python` blocks of a grammar, parsed but never run."""

import ast
import contextlib
import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Python
from llgen.semantics import python

_REST_OF_LINE = re.compile(r"[ \t\f]*(?:;[ \t\f]*)?(#.*)?")


@dataclass(frozen=True, slots=True)
class Block:
    """A `%python` block: its leading imports, the rest, and the names that it binds."""

    code: Python
    imports: tuple[str, ...]
    body: str
    names: frozenset[str]
    imported: frozenset[tuple[str, str]]  # as the function of that name gives it
    has_star_import: bool
    parsed: python.Parsed


def read_block(code: Python) -> Block:
    """Raises GrammarError unless the code, once dedented, is a module."""
    parsed = _dedented(code)
    text, module = parsed.text, parsed.module
    top, *inner = python.scopes(text)
    symbols = top.get_symbols()
    symbols += [s for scope in inner for s in scope.get_symbols() if s.is_global()]
    names = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
    star = any(isinstance(n, ast.alias) and n.name == "*" for n in ast.walk(module))
    imports, body = _parted(text, module)
    return Block(code, imports, body, frozenset(names), imported(module), star, parsed)


def imported(module: ast.Module) -> frozenset[tuple[str, str]]:
    """Each name that a module imports, and the dotted path of what it stands for."""
    found = set()
    for statement in ast.walk(module):
        if isinstance(statement, ast.Import):
            for alias in statement.names:
                package = alias.name.partition(".")[0]
                found.add(
                    (alias.asname, alias.name) if alias.asname else (package,) * 2
                )
        elif isinstance(statement, ast.ImportFrom):
            for alias in statement.names:
                path = f"{statement.module}.{alias.name}"
                found.add((alias.asname or alias.name, path))
    return frozenset(found)


def _dedented(code: Python) -> python.Parsed:
    """Comments and the lines of a string may stand left of the margin."""
    head, *rest = code.text.split("\n")
    margins = [
        line[: len(line) - len(line.lstrip())] for line in rest if _has_code(line)
    ]

    def without(margin: str) -> python.Parsed:
        lines = [head.lstrip(), *(line.removeprefix(margin) for line in rest)]
        shifts = [len(a) - len(b) for a, b in zip([head, *rest], lines, strict=True)]
        return python.parse("\n".join(lines), code, shifts)

    if not _has_code(head):
        return without(margins[0] if margins else "")
    # The lines after the first either go on beside it, or are its body.
    likely, other = os.path.commonprefix(margins), ""
    if head.partition("#")[0].rstrip().endswith(":"):
        likely, other = other, likely
    try:
        return without(likely)
    except GrammarError:
        with contextlib.suppress(GrammarError):
            return without(other)
        raise


def _has_code(line: str) -> bool:
    return line.lstrip()[:1] not in ("", "#")


def _parted(text: str, module: ast.Module) -> tuple[tuple[str, ...], str]:
    """The leading imports with their comments, and the rest with the docstring."""
    imports, docstring, cut = [], "", 0
    for statement in module.body:
        is_import = isinstance(statement, ast.Import | ast.ImportFrom)
        if not is_import and (cut or ast.get_docstring(module) is None):
            break
        end = python.extent(text, statement)[1]
        tail = _REST_OF_LINE.match(text, end)
        assert tail
        whole = text[cut:end].strip() + (f"  {tail[1]}" if tail[1] else "")
        if is_import:
            imports.append(whole)
        else:
            docstring = f"{whole}\n"
        cut = tail.end()
    return tuple(imports), (docstring + text[cut:]).rstrip().lstrip("\n")


def eager_names(blocks: Iterable[Block]) -> set[str]:
    """The names that running the blocks may read, through their own functions too."""
    with warnings.catch_warnings(action="ignore"):
        statements = [s for block in blocks for s in ast.parse(block.body).body]
    at_once = reachable(list[ast.AST](statements), _run_at_once)
    inside: dict[str, list[str]] = {}
    for node in at_once:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            inside.setdefault(node.name, []).extend(_names(ast.walk(node)))
    return set(reachable(_names(at_once), lambda name: inside.get(name, ())))


def _names(nodes: Iterable[ast.AST]) -> list[str]:
    return [node.id for node in nodes if isinstance(node, ast.Name)]


def _run_at_once(node: ast.AST) -> list[ast.AST]:
    """A function's body waits for a call, unless a decorator may make one."""
    if isinstance(node, ast.FunctionDef) and not node.decorator_list:
        return [*node.args.defaults, *filter(None, node.args.kw_defaults)]
    return list(ast.iter_child_nodes(node))
