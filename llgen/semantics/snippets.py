"""The Python code in a grammar, parsed but never run."""

import ast
import symtable
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError, error
from llgen.grammar.model import Python
from llgen.grammar.source import Span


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
    free: frozenset[str]
    bound: frozenset[str]
    fixed: frozenset[str]
    captured: frozenset[str]
    uses: tuple[Use, ...]
    bare: bool  # needs no brackets after `=` or as an argument
    atomic: bool  # needs none as an operand of `and` or `not` either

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
        return text.strip()


@dataclass(frozen=True, slots=True)
class Block:
    """A `%python` block: its leading imports, the rest, and the names that it binds."""

    code: Python
    imports: tuple[str, ...]
    body: str
    names: frozenset[str]
    modules: frozenset[str]  # the names bound by a plain `import name`
    has_star_import: bool


def read_expression(code: Python) -> Snippet:
    """Raises GrammarError unless the code is one expression."""
    text = f"({code.text}\n)"
    module = _parse(text, code, [-1])
    match module.body:
        case [ast.Expr(ast.Tuple([]))] if "(" not in code.text:
            raise _fault("there is no expression here", code.span)
        case [ast.Expr(tree)]:
            pass
        case _:
            raise _fault("this is not one expression", code.span)
    nodes = list(ast.walk(tree))
    if any(isinstance(n, ast.Yield | ast.YieldFrom | ast.Await) for n in nodes):
        raise _fault("code in a rule cannot yield or await", code.span)
    scopes = list(_scopes(symtable.symtable(f"lambda: {text}", "", "eval")))
    symbols = [symbol for scope in scopes for symbol in scope.get_symbols()]
    free = frozenset(s.get_name() for s in symbols if s.is_global())
    bound = {n.target.id for n in nodes if isinstance(n, ast.NamedExpr)}
    inner = {s.get_name() for s in symbols if s.is_local()}
    quoted = _names([n for n in nodes if isinstance(n, ast.JoinedStr)])
    deferred = [part for node in nodes for part in _deferred(node)]
    return Snippet(
        code,
        free | bound,
        frozenset(bound),
        frozenset(inner | bound | quoted),
        frozenset(_names(deferred)),
        tuple(_uses(text, nodes, quoted)),
        (tree.lineno, tree.col_offset) != (1, 0)
        and not isinstance(tree, ast.NamedExpr),
        isinstance(tree, ast.Name | ast.Call | ast.Compare | ast.Attribute),
    )


def read_block(code: Python) -> Block:
    """Raises GrammarError unless the code, once dedented, is a module."""
    head, _, rest = code.text.partition("\n")
    if head.strip() and head.rstrip().endswith(":"):
        text = f"{head.lstrip()}\n{rest}"
    else:
        text = f"{head.lstrip()}\n{textwrap.dedent(rest)}"
    lines = text.split("\n")
    written = code.text.split("\n")
    shifts = [len(a) - len(b) for a, b in zip(written, lines, strict=False)]
    module = _parse(text, code, shifts)
    imports: list[str] = []
    cut = 0
    for index, statement in enumerate(module.body):
        if not isinstance(statement, ast.Import | ast.ImportFrom):
            break
        following = module.body[index + 1 : index + 2]
        end = statement.end_lineno or statement.lineno
        if following and following[0].lineno == end:
            break
        imports.append("\n".join(lines[cut:end]).strip())
        cut = end
    symbols = symtable.symtable(text, "", "exec").get_symbols()
    names = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
    modules = {
        alias.name.partition(".")[0]
        for statement in module.body
        if isinstance(statement, ast.Import)
        for alias in statement.names
        if alias.asname is None
    }
    star = any(isinstance(n, ast.alias) and n.name == "*" for n in ast.walk(module))
    body = "\n".join(lines[cut:]).strip("\n")
    return Block(code, tuple(imports), body, frozenset(names), frozenset(modules), star)


def _fault(message: str, span: Span) -> GrammarError:
    return GrammarError([error(Code.BAD_CODE, message, span)])


def _parse(text: str, code: Python, shifts: list[int]) -> ast.Module:
    """`shifts` turn a column of each line of `text` into a column of the code."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(text, feature_version=(3, 11))
            if not text.startswith("(") or not any(
                isinstance(node, ast.Yield | ast.YieldFrom | ast.Await)
                for node in ast.walk(module)
            ):
                compile(module, "", "exec", dont_inherit=True)
        return module
    except SyntaxError as fault:
        lines = code.text.split("\n")
        line = min(fault.lineno or 1, len(lines)) - 1
        column = (fault.offset or 1) - 1 + (shifts[line] if line < len(shifts) else 0)
        offset = sum(len(earlier) + 1 for earlier in lines[:line])
        start = code.span.start + offset + max(0, min(column, len(lines[line])))
        span = Span(code.span.source, start, start + 1)
        raise _fault(f"this Python code is wrong: {fault.msg}", span) from None
    except (ValueError, RecursionError, MemoryError):
        message = "Python cannot read this code: it is too deep, or holds a bad byte"
        raise _fault(message, code.span) from None


def _scopes(table: symtable.SymbolTable) -> Iterator[symtable.SymbolTable]:
    tables = [table]
    for current in tables:
        tables += current.get_children()
        yield current


def _names(trees: list[ast.AST] | list[ast.JoinedStr]) -> set[str]:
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
    lines = text.split("\n")

    def offset(line: int | None, column: int | None) -> int:
        """`ast` counts bytes within a line; the code starts after one bracket."""
        index = (line or 1) - 1
        before = sum(len(earlier) + 1 for earlier in lines[:index])
        return before + len(lines[index].encode()[:column].decode()) - 1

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
            start = offset(node.lineno, node.col_offset)
            end = offset(node.end_lineno, node.end_col_offset)
            whole = parents.get(node)
            text_end = offset(whole.end_lineno, whole.end_col_offset) if whole else None
            uses.append(Use(node.id, start, end, text_end))
    return sorted(uses, key=lambda use: use.start)
