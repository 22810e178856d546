"""The Python expressions in a grammar's rules, parsed but never run."""

import ast
import contextlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.model import Python
from llgen.grammar.source import Span
from llgen.semantics import python

_BEFORE = "lambda:("  # gives the code a scope of its own, and lets it span lines
_BEFORE_STATEMENT = "def _():"  # as long as the other
_LAYOUT = " \t\f\n\\"  # a backslash at either end can only join lines
_MAX_TYPE_DEPTH = 100
_TYPOS = {
    r"\A\s*return\b": "write just the expression, without return",
    r"\$\w": "label the item, as in a=NAME, and write a",
    r"\A\s*(?:if|for|while|raise|try|assert)\b|\A\s*[\w.\[\]]+\s*[-+|]?=[^=]": (
        "this takes an expression: put statements in a function in %python { },"
        " or one assignment in %do { }"
    ),
}


@dataclass(frozen=True, slots=True)
class Use:
    """A name in an expression. `text_end` is the end of `name.text`, if it is that."""

    name: str
    start: int
    end: int
    text_end: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Snippet:
    """An expression, and the names that it takes from outside.

    The `fixed` ones cannot be respelled in place: they stand in an f-string, or an
    inner scope binds them too. The `captured` ones may be read after the expression
    has its value, by a lambda or a generator.
    """

    code: Python
    parsed: python.Parsed
    tree: ast.expr
    free: frozenset[str]
    bound: frozenset[str]
    fixed: frozenset[str]
    captured: frozenset[str]
    uses: tuple[Use, ...]
    bare: bool  # needs no brackets after `=` or as an argument
    mangled: bool  # has a `__private` name, which would change inside a class
    own: frozenset[str]  # the attributes of `self` that it uses; "" for self as a whole
    is_statement: bool = False  # then `tree` is a tuple of its parts

    def reads_only_text(self, name: str) -> bool:
        uses = [use for use in self.uses if use.name == name]
        return name not in self.fixed and all(use.text_end for use in uses)

    def span_of(self, name: str) -> Span:
        span = self.code.span
        for use in self.uses:
            if use.name == name:
                return Span(span.source, span.start + use.start, span.start + use.end)
        return span

    def respelled(self, names: Mapping[str, str], texts: frozenset[str]) -> str:
        """The code with new `names`; for those in `texts`, in place of `name.text`."""
        text = self.code.text
        for use in reversed(self.uses):
            if use.name in names and use.name not in self.fixed:
                end = use.text_end if use.name in texts else use.end
                text = text[: use.start] + names[use.name] + text[end:]
        return text.strip(_LAYOUT)


def read_expression(code: Python) -> Snippet:
    """Raises GrammarError unless the code is one expression."""
    text = f"{_BEFORE}{code.text}\n)"
    help = next((h for typo, h in _TYPOS.items() if re.search(typo, code.text)), None)
    parsed = python.parse(text, code, [-len(_BEFORE)], help)
    match parsed.module.body:
        case [ast.Expr(ast.Lambda(body=ast.Tuple([])))] if "(" not in re.sub(
            "#.*", "", code.text
        ):
            raise python.fault("there is no expression here", code.span)
        case [ast.Expr(ast.Lambda(body=tree))]:
            pass
        case _:
            raise python.fault("this is not one expression", code.span)
    return _snippet(parsed, tree)


def read_effect(code: Python) -> Snippet:
    """Raises GrammarError unless the code is one expression, assignment or `del`."""
    with contextlib.suppress(GrammarError):
        return read_expression(code)
    text = f"{_BEFORE_STATEMENT}{code.text}\n"
    help = "%do takes one call or assignment: put more in a function in %python { }"
    parsed = python.parse(text, code, [-len(_BEFORE)], help)
    match parsed.module.body:
        case [ast.FunctionDef(body=[ast.Assign(targets, value)])]:
            parts = [*targets, value]
        case [ast.FunctionDef(body=[ast.AugAssign(target, _, value)])]:
            parts = [target, value]
        case [ast.FunctionDef(body=[ast.Delete(targets)])]:
            parts = targets
        case _:
            raise python.fault("this is not one call or assignment", code.span, help)
    for node in (node for part in parts for node in ast.walk(part)):
        if isinstance(node, ast.Name) and _assigns(parts, node):
            raise python.fault(
                f"{node.id} would be a variable of this code alone",
                code.span,
                f"keep the value in the state, as in self.state.{node.id}",
            )
    tree = ast.copy_location(ast.Tuple(parts), parts[0])
    return replace(_snippet(parsed, tree), is_statement=True)


def _assigns(targets: list[ast.expr], name: ast.Name) -> bool:
    """Whether a name is a target of the statement, and not of a comprehension in it."""
    return not isinstance(name.ctx, ast.Load) and any(
        target is name
        or (isinstance(target, ast.Tuple | ast.List) and _assigns(target.elts, name))
        or (isinstance(target, ast.Starred) and target.value is name)
        for target in targets
    )


def _snippet(parsed: python.Parsed, tree: ast.expr) -> Snippet:
    code, text = parsed.code, parsed.text
    nodes = list(ast.walk(tree))
    attributes = {n.value: n.attr for n in nodes if isinstance(n, ast.Attribute)}
    selves = [n for n in nodes if isinstance(n, ast.Name) and n.id == "self"]
    if any(isinstance(n, ast.Yield | ast.YieldFrom | ast.Await) for n in nodes):
        raise python.fault("code in a rule cannot yield or await", code.span)
    _, *scopes = python.scopes(text)
    symbols = [s for scope in scopes for s in scope.get_symbols()]
    free = frozenset(s.get_name() for s in symbols if s.is_global())
    bound = {n.target.id for n in nodes if isinstance(n, ast.NamedExpr)}
    inner = {s.get_name() for s in symbols if s.is_local()}
    quoted = _names(filter(python.is_interpolated, nodes))
    deferred = [part for node in nodes for part in _deferred(node)]
    words = _names([tree]) | {n.attr for n in nodes if isinstance(n, ast.Attribute)}
    return Snippet(
        code,
        parsed,
        tree,
        free | bound,
        frozenset(bound),
        frozenset(inner | bound | quoted),
        frozenset(_names(deferred)),
        tuple(_uses(text, nodes, quoted)),
        python.extent(text, tree)[0] >= len(_BEFORE)
        and not isinstance(tree, ast.NamedExpr),
        any(word.startswith("__") and not word.endswith("__") for word in words),
        frozenset(attributes.get(name, "") for name in selves if "self" in free),
    )


def read_type(code: Python) -> Snippet:
    """Raises GrammarError unless the code can be an annotation."""
    snippet = read_expression(code)
    forms = ast.Name | ast.Attribute | ast.Subscript | ast.BinOp | ast.Constant
    if snippet.bound or not isinstance(snippet.tree, forms):
        raise python.fault("this is not a type", code.span)
    level: list[ast.AST] = [snippet.tree]
    for _ in range(_MAX_TYPE_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise python.fault("this type is nested too deeply", code.span)
    return snippet


def _names(trees: Iterable[ast.AST]) -> set[str]:
    return {n.id for tree in trees for n in ast.walk(tree) if isinstance(n, ast.Name)}


def _deferred(node: ast.AST) -> list[ast.AST]:
    """The parts of a lambda or generator that run only when it is used."""
    match node:
        case ast.Lambda(body=body):
            return [body]
        case ast.GeneratorExp(elt=element, generators=[outermost, *others]):
            return [element, *outermost.ifs, *others]
        case _:
            return []


def _uses(text: str, nodes: list[ast.AST], quoted: set[str]) -> list[Use]:
    def extent(node: ast.expr) -> tuple[int, int]:
        start, end = python.extent(text, node)
        return start - len(_BEFORE), end - len(_BEFORE)

    parents = {
        node.value: node
        for node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr == "text"
        and (node.lineno, node.col_offset) == (node.value.lineno, node.value.col_offset)
    }
    uses = []
    for node in nodes:
        if isinstance(node, ast.Name) and node.id not in quoted:
            text_end = extent(parents[node])[1] if node in parents else None
            uses.append(Use(node.id, *extent(node), text_end))
    return sorted(uses, key=lambda use: use.start)
