"""The scanner's modes: the tokens under each `%mode` line, and their commands."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.model import DEFAULT_MODE, Grammar, TokenDefinition, TokenOrder, Verb
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.terminals import Terminals
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Definition,
    Directive,
    Ignore,
    Import,
    Name,
    Statement,
)


def use_commanding_tokens(
    definitions: Definitions, terminals: Terminals, faults: Faults
) -> None:
    """A token with a command is scanned, though no rule may use it."""
    tokens = [name for name, each in definitions.items() if each.is_token]
    for definition in definitions.values():
        if definition.hidden or not definition.commands:
            continue
        terminals.use(definition.name, definition.position)
        for command in (c for c in definition.commands if c.verb is Verb.TYPE):
            if command.name in tokens:
                terminals.use(Name(command.name, command.span), definition.position)
            else:
                message = f"there is no token {command.name}"
                advice = did_you_mean(command.name, tokens)
                advice = advice or f"for one without a pattern: %declare {command.name}"
                faults.stop(Code.UNDEFINED, message, command.span, advice)


def with_modes(
    terminals: Terminals,
    definitions: Definitions,
    statements: Sequence[Statement],
    faults: Faults,
) -> tuple[TokenDefinition, ...]:
    """A token is scanned in the modes under which it is defined, imported or ignored."""
    current, known = [DEFAULT_MODE], {DEFAULT_MODE}
    modes: dict[str, list[str]] = defaultdict(list)
    for statement in statements:
        match statement:
            case Directive("%mode", operands):
                current = [operand.text for operand in operands]
                known.update(current)
            case Definition(name):
                modes[name.text] += current
            case Import(names=names):
                for _, alias in names:
                    modes[alias.text] += current
            case Ignore() if statement in terminals.skipped:
                modes[terminals.skipped[statement]] += current
    found = []
    for token in terminals.in_order():
        commands = definitions[token.name].commands if token.name in definitions else ()
        for command in commands:
            if command.verb in (Verb.PUSH, Verb.MODE) and command.name not in known:
                message = f"there is no mode {command.name}"
                advice = did_you_mean(command.name, sorted(known))
                advice = advice or f"put a line %mode {command.name} above its tokens"
                faults.stop(Code.UNDEFINED, message, command.span, advice)
        own = modes[token.name] if token.pattern else []
        unique = tuple(dict.fromkeys(own)) or (DEFAULT_MODE,)
        found.append(replace(token, modes=unique, commands=commands))
    return tuple(found)


def beside_modes(grammar: Grammar) -> Iterator[Diagnostic]:
    """The other ways to scan that cannot go with modes, or with ANTLR's order."""
    if grammar.token_order is TokenOrder.AS_DEFINED and grammar.contextual:
        message = "tokens in ANTLR's order cannot be scanned by context"
        yield error(Code.UNSUPPORTED, message, grammar.rules[0].span)
    others = {
        "Lark's order of tokens": grammar.token_order is TokenOrder.FIRST_MATCH,
        "the contextual scanner": grammar.contextual,
        "%indent": grammar.indent,
    }
    modal = (t for t in grammar.tokens if t.is_modal)
    if (token := next(modal, None)) and any(others.values()):
        other = next(name for name, is_used in others.items() if is_used)
        message = f"a scanner with modes or commands cannot also have {other}"
        advice = "keep the grammar in a .llg file, and leave one of the two out"
        yield error(Code.UNSUPPORTED, message, token.span, advice)
