"""The oldest Python that runs a grammar's own code.

Generated modules run on 3.9. Code needs a later version if it has newer syntax, or uses
something that the standard library gained later. Only what the text shows is found: not,
for instance, a new method of a value. What the code itself guards does not count, since
a need that is not real would stop a module that works.
"""

import ast
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, Severity
from llgen.grammar.model import Python
from llgen.grammar.source import Span
from llgen.semantics.blocks import imported
from llgen.semantics.fstrings import first_new_syntax
from llgen.semantics.python import Parsed, extent

Version = tuple[int, int]

# Needing up to this version is only a note: it is what llgen itself needs.
_COMMON: Version = (3, 11)

# By the name of the node's class, since older versions of `ast` lack some.
_NEW_NODES: dict[str, tuple[Version, str]] = {
    "Match": ((3, 10), "a match statement"),
    "TryStar": ((3, 11), "except*"),
    "TypeAlias": ((3, 12), "a type statement"),
    "TypeVar": ((3, 12), "a type parameter"),
    "TypeVarTuple": ((3, 12), "a type parameter"),
    "ParamSpec": ((3, 12), "a type parameter"),
    "TemplateStr": ((3, 14), "a t-string"),
}
_NEW_KEYWORDS: dict[str, Mapping[str | None, Version]] = {
    "zip": {"strict": (3, 10)},
    "map": {"strict": (3, 14)},
    "dataclasses.field": {"kw_only": (3, 10)},
    "dataclasses.dataclass": {
        "kw_only": (3, 10),
        "match_args": (3, 10),
        "slots": (3, 10),
        "weakref_slot": (3, 11),
    },
}
_TESTS_THE_VERSION = re.compile(
    r"\b(?:version_info|hexversion|hasattr|AttributeError)\b"
)
_BRANCHES = ast.If | ast.IfExp | ast.Try | ast.With


@dataclass(frozen=True, slots=True)
class PythonNeed:
    """The oldest Python for a grammar's code, and why, as in "a match statement".

    `syntax` is the oldest that can compile the code, if that is later than 3.9. An
    older one raises SyntaxError before the module can test anything.
    """

    version: Version
    reason: str
    syntax: Version | None


class _Feature(NamedTuple):
    """Something new at one place. `at_import` says that importing surely runs into it."""

    version: Version
    reason: str
    span: Span
    is_syntax: bool = True
    at_import: bool = True


class _Use(NamedTuple):
    """A node that is evaluated: perhaps only in a call, or only in some case."""

    node: ast.AST
    in_function: bool
    in_branch: bool


def find_needs(
    blocks: Sequence[Parsed], snippets: Sequence[Parsed], types: Collection[Python]
) -> tuple[PythonNeed | None, list[Diagnostic]]:
    """What the module must demand, and a diagnostic for the first use of each feature.

    The snippets that are `types` become annotations, which are never evaluated.
    """
    pieces = [*blocks, *snippets]
    found = [feature for piece in pieces for feature in _new_syntax(piece)]
    found += _new_library_uses([each for each in pieces if each.code not in types])
    found.sort(key=lambda each: (each.span.source.name, each.span.start))
    firsts = {feature.reason: feature for feature in reversed(found)}
    diagnostics = [_diagnostic(feature) for feature in reversed(firsts.values())]

    # A module that imports on 3.11 is let be, though some call in it may fail there.
    binding = [each for each in found if each.at_import or each.version <= _COMMON]
    if not binding:
        return None, diagnostics
    newest = max(binding, key=lambda each: each.version)
    syntax = max((each.version for each in found if each.is_syntax), default=None)
    return PythonNeed(newest.version, newest.reason, syntax), diagnostics


def _diagnostic(feature: _Feature) -> Diagnostic:
    major, minor = feature.version
    severity: Severity = "note" if feature.version <= _COMMON else "warning"
    message = f"the parser needs Python {major}.{minor} or later, for {feature.reason}"
    return Diagnostic(severity, Code.PYTHON_VERSION, message, feature.span)


def _new_syntax(parsed: Parsed) -> Iterator[_Feature]:
    if new := first_new_syntax(parsed.code.text):
        start = parsed.code.span.start + new.offset
        span = Span(parsed.code.span.source, start, start + 1)
        yield _Feature((3, 12), f"an f-string with {new.feature}", span)
    for node in ast.walk(parsed.module):
        if known := _NEW_NODES.get(type(node).__name__) or _new_form(node, parsed.text):
            yield _Feature(*known, parsed.span_of(node))
        if getattr(node, "default_value", None):
            yield _Feature(
                (3, 13), "a default for a type parameter", parsed.span_of(node)
            )


def _new_form(node: ast.AST, text: str) -> tuple[Version, str] | None:
    """Syntax that gives old kinds of node, mostly by leaving out parentheses."""

    def is_bare(part: ast.expr) -> bool:
        start, _ = extent(text, part)
        if isinstance(part, ast.Tuple):  # whose parentheses belong to the node
            return not text.startswith("(", start)
        return not text[:start].rstrip().endswith("(")

    match node:
        case ast.Subscript(slice=ast.NamedExpr() as index) if is_bare(index):
            return (3, 10), "a := in a subscript"
        case ast.Subscript(slice=ast.Tuple(items) as index):
            if any(isinstance(each, ast.Starred) for each in items) and is_bare(index):
                return (3, 11), "a * in a subscript"
            assigned = [each for each in items if isinstance(each, ast.NamedExpr)]
            if any(map(is_bare, assigned)) and is_bare(index):
                return (3, 10), "a := in a subscript"
        case ast.arg(annotation=ast.Starred()):
            return (3, 11), "a * in an annotation"
        case ast.ExceptHandler(type=ast.Tuple() as classes) if is_bare(classes):
            return (3, 14), "several exceptions without parentheses"
    return None


def _new_library_uses(pieces: Sequence[Parsed]) -> Iterator[_Feature]:
    """An import in a branch is taken to be guarded.

    So is all that is in a branch or a function, in code that tests the version anywhere.
    """
    adapts = any(_TESTS_THE_VERSION.search(piece.text) for piece in pieces)
    uses = [
        (piece, use)
        for piece in pieces
        for use in _evaluated(piece.module)
        if not (use.in_branch and isinstance(use.node, ast.Import | ast.ImportFrom))
        and not (adapts and (use.in_branch or use.in_function))
    ]
    imports: list[ast.stmt] = [
        use.node for _, use in uses if isinstance(use.node, ast.Import | ast.ImportFrom)
    ]
    paths = dict(sorted(imported(ast.Module(imports, []))))
    for piece, (node, in_function, in_branch) in uses:
        for version, reason in _new_in_library(node, paths):
            at_import = not (in_function or in_branch)
            yield _Feature(version, reason, piece.span_of(node), False, at_import)


def _evaluated(module: ast.Module) -> Iterator[_Use]:
    """All nodes but those of annotations."""
    waiting = [_Use(module, False, False)]
    for node, in_function, in_branch in waiting:
        yield _Use(node, in_function, in_branch)
        is_function = isinstance(
            node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
        )
        for field, value in ast.iter_fields(node):
            if field not in ("annotation", "returns"):
                waiting += (
                    _Use(
                        child,
                        in_function or (is_function and field == "body"),
                        in_branch or isinstance(node, _BRANCHES),
                    )
                    for child in (value if isinstance(value, list) else [value])
                    if isinstance(child, ast.AST)
                )


def _new_in_library(
    node: ast.AST, paths: Mapping[str, str]
) -> Iterator[tuple[Version, str]]:
    """`paths` has the dotted path for each imported name."""
    match node:
        case ast.Import(names):
            yield from (new for each in names for new in _new_names(each.name))
        case ast.ImportFrom(module, names, 0):
            for each in names:
                yield from _new_names(f"{module}.{each.name}")
        case ast.Attribute(ctx=ast.Load()) if paths:
            yield from _new_names(_dotted(node, paths))
        case ast.BinOp(left, ast.BitOr(), right) if _is_none(left) or _is_none(right):
            yield (3, 10), "a | between types"
        case ast.Call(
            ast.Name("isinstance" | "issubclass"), [_, ast.BinOp(op=ast.BitOr())]
        ):
            yield (3, 10), "a | between types"
        case ast.Call(function, _, keywords) if keywords:
            name = _dotted(function, paths) or getattr(function, "id", "")
            for keyword in keywords:
                if version := _NEW_KEYWORDS.get(name, {}).get(keyword.arg):
                    yield version, f"the argument {keyword.arg} of {name}"


def _is_none(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def _dotted(node: ast.AST, paths: Mapping[str, str]) -> str:
    """The path of `a.b.c` if `a` is imported, and otherwise the empty string."""
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    if isinstance(node, ast.Name) and node.id in paths:
        return ".".join([paths[node.id], *attributes])
    return ""


def _new_names(path: str) -> Iterator[tuple[Version, str]]:
    """The path and each package above it, if it is new."""
    while path:
        if version := _standard_names().get(path):
            yield version, path
        path = path.rpartition(".")[0]


@cache
def _standard_names() -> dict[str, Version]:
    """Modules and names, each with the version that added it; see tools/standard_names.py."""
    table = (files("llgen.semantics") / "standard_names.txt").read_text("ascii")
    found = {}
    for version, module, *names in map(str.split, table.splitlines()):
        major, minor = map(int, version.split("."))
        for path in [f"{module}.{name}" for name in names] or [module]:
            found[path] = major, minor
    return found
