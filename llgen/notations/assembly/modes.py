"""The scanner's modes: the tokens under each `%mode` line, and their commands."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.model import DEFAULT_MODE, Command, TokenDefinition, Verb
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
    only_item,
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
    wanted: Container[str],
    faults: Faults,
) -> tuple[TokenDefinition, ...]:
    """The tokens, each with its commands and the modes in which it is tried.

    Those are the modes under which it is defined, imported or ignored. If a token that is
    `wanted` by the rules is ignored in only some of them, it becomes two tokens.
    """
    current, known = [DEFAULT_MODE], {DEFAULT_MODE}
    defined: dict[str, list[str]] = defaultdict(list)
    ignoring: dict[str, list[tuple[Ignore, list[str]]]] = defaultdict(list)
    for statement in statements:
        match statement:
            case Directive("%mode", operands):
                current = [operand.text for operand in operands]
                known.update(current)
            case Definition(head):
                defined[head.text] += current
            case Import(names=names):
                for _, alias in names:
                    defined[alias.text] += current
            case Ignore() if statement in terminals.skipped:
                ignoring[terminals.skipped[statement]].append((statement, current))
    found = []
    for token in terminals.in_order():
        name = token.name
        commands = definitions[name].commands if name in definitions else ()
        _check_targets(commands, known, faults)
        own = defined[name] if token.pattern else []
        own = own or [DEFAULT_MODE] * (name in wanted or not ignoring[name])
        skipped = tuple(dict.fromkeys(m for _, modes in ignoring[name] for m in modes))
        kept = tuple(dict.fromkeys(mode for mode in own if mode not in skipped))
        is_named = any(isinstance(only_item(i.body), Name) for i, _ in ignoring[name])
        token = replace(token, modes=kept + skipped, commands=commands)
        if not (kept and skipped) or (is_named and (commands or name not in wanted)):
            found.append(token)
            continue
        if name in wanted or commands:
            found.append(replace(token, modes=kept, ignored=False))
        twin = terminals.ignored_twin(token, ignoring[name][0][0])
        found.append(replace(twin, modes=skipped))
    return tuple(found)


def _check_targets(
    commands: Sequence[Command], known: set[str], faults: Faults
) -> None:
    for command in commands:
        if command.verb in (Verb.PUSH, Verb.MODE) and command.name not in known:
            message = f"there is no mode {command.name}"
            advice = did_you_mean(command.name, sorted(known))
            advice = advice or f"put a line %mode {command.name} above its tokens"
            faults.stop(Code.UNDEFINED, message, command.span, advice)
