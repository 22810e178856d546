"""The table of a file's rules and tokens, after `%override` and `%extend`."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.graphs import reachable
from llgen.grammar.model import END
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Definition,
    Group,
    Mode,
    Option,
    Statement,
    names,
    renamed,
    symbols,
)

Definitions = dict[str, Definition]


def needed_by(
    roots: Iterable[str],
    definitions: Definitions,
    stop_at: Callable[[Definition], bool] = lambda _: False,
) -> list[str]:
    """The roots and every symbol that they use, directly or through other definitions."""

    def uses(name: str) -> list[str]:
        own = definitions.get(name)
        if own is None or own.body is None or stop_at(own):
            return []
        return [symbol.text for symbol in symbols(own.body)]

    return reachable(roots, uses)


def define(
    imported: Definitions, statements: Iterable[Statement], faults: Faults
) -> Definitions:
    """Adds a file's own definitions to those it imports. Of two, the first stands."""
    table = dict(imported)
    additions: dict[str, list[Definition]] = {}
    for new in statements:
        if not isinstance(new, Definition):
            continue
        name, span = new.name.text, new.name.span
        old = table.get(name)
        if name == END:
            faults.error(Code.SYNTAX, f"{END} stands for the end of input", span)
        elif old is None and new.mode in (Mode.NEW, Mode.REPEAT):
            table[name] = new
        elif old is None:
            message = f"there is no {name} to {new.mode.name.lower()}"
            advice = did_you_mean(name, table) or "define or import it first"
            faults.error(Code.BAD_DIRECTIVE, message, span, advice)
            table[name] = new
        elif new.mode is Mode.OVERRIDE:
            if old.is_token and old.imported:
                _keep_for_imported_tokens(old, table)
            table[name] = new
            additions.pop(name, None)
        elif new.mode is Mode.NEW or old.is_token != new.is_token:
            _report_duplicate(old, new, faults)
        elif old.body is None or len(old.parameters) != len(new.parameters):
            why = "it has other parameters" if old.body else "it is only declared"
            faults.error(Code.BAD_DIRECTIVE, f"{name} cannot be extended: {why}", span)
        else:
            additions.setdefault(name, []).append(new)
    for name, added in additions.items():
        table[name] = _extended(table[name], added)
    return table


def _extended(old: Definition, added: list[Definition]) -> Definition:
    assert old.body is not None
    before: list[Option] = []
    after: list[Option] = []
    for new in added:
        options = _options(new, old.parameters)
        if new.mode is Mode.EXTEND:
            if new.is_token and len(options) > 1:  # Lark sorts them among themselves
                span = new.name.span
                options = (Option((Group(options, span),), span),)
            before[:0] = (replace(option, extends=True) for option in options)
        else:
            after += options
    body = Group((*before, *old.body.options, *after), old.body.span)
    return replace(old, body=body, text="\n".join(d.text for d in (old, *added)))


def _options(new: Definition, parameters: tuple[str, ...]) -> tuple[Option, ...]:
    """The options of an extension, in terms of the original's parameters."""
    assert new.body is not None
    same = dict(zip(new.parameters, parameters, strict=True))
    return renamed(new.body, lambda name: same.get(name, name)).options


def _keep_for_imported_tokens(old: Definition, table: Definitions) -> None:
    """As in Lark, imported tokens that are built from an overridden one stay as they are."""
    name, kept = old.name.text, f"{old.name.text} before %override {len(table)}"
    table[kept] = replace(old, name=replace(old.name, text=kept), hidden=True)
    for user in list(table.values()):
        if user.is_token and user.imported and user.body and name in names(user.body):
            body = renamed(user.body, lambda used: kept if used == name else used)
            table[user.name.text] = replace(user, body=body)


def _report_duplicate(old: Definition, new: Definition, faults: Faults) -> None:
    name = new.name.text
    if old.imported:
        message = f"{name} is both imported and defined here"
        advice = "to replace the imported one, begin this definition with %override"
    elif old.is_token != new.is_token:
        message = f"{name} is defined both as a rule and as a token"
        advice = f"remove this definition or the one on line {old.name.span.line}"
    else:
        message = f"{name} is already defined, on line {old.name.span.line}"
        advice = 'join the two definitions with "|", or rename one'
    faults.error(Code.DUPLICATE, message, new.name.span, advice)
