"""Where a predicate may stand, and what it may hold."""

from collections.abc import Iterator, Set

from llgen.grammar.codes import Code
from llgen.grammar.derivability import Part, Structure, leading
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.graphs import cycles, round_trip
from llgen.grammar.model import (
    AtEnd,
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Repeat,
    Rule,
    Sequence,
    walk,
)
from llgen.grammar.wording import chain


def bad_predicates(
    grammar: Grammar, inside: Structure, nullable: Set[Part]
) -> Iterator[Diagnostic]:
    if not any(isinstance(part, Lookahead | Condition) for part in inside):
        return
    lookaheads = [part for part in inside if isinstance(part, Lookahead)]
    for rule in grammar.rules:
        yield from _misplaced(rule)
    yield from _labels(lookaheads)
    yield from _circular(lookaheads, inside, nullable)


def _misplaced(rule: Rule) -> Iterator[Diagnostic]:
    stack: list[tuple[Expression, bool]] = [(a.body, True) for a in rule.alternatives]
    while stack:
        part, at_start = stack.pop()
        if isinstance(part, Lookahead | Condition) and not (
            at_start or isinstance(part, AtEnd)
        ):
            yield error(
                Code.BAD_PREDICATE,
                "a predicate must come first in an alternative, optional part or loop",
                part.span,
                "a predicate picks an alternative: move it to the front of one",
            )
        match part:
            case Sequence(items):
                for item in items:
                    stack.append((item, at_start))
                    at_start = at_start and isinstance(item, Lookahead | Condition)
            case Choice(options):
                stack += [(option, True) for option in options]
            case Repeat(item, least, most):
                stack.append((item, least != most))
            case Label(item=item):
                stack.append((item, at_start))
            case Lookahead(body):
                stack.append((body, True))


def _labels(lookaheads: list[Lookahead]) -> Iterator[Diagnostic]:
    for lookahead in lookaheads:
        for part in walk(lookahead.body):
            if isinstance(part, Label):
                message = f"the label {part.name} is in a predicate, which has no value"
                yield error(Code.BAD_PREDICATE, message, part.span, "remove the label")


def _circular(
    lookaheads: list[Lookahead], inside: Structure, nullable: Set[Part]
) -> Iterator[Diagnostic]:
    def entered(part: Part) -> tuple[Part, ...]:
        if isinstance(part, Lookahead):
            return (part.body,)
        return leading(inside, nullable, part)

    for component in cycles(list[Part](lookaheads), entered):
        members = [part for part in component if isinstance(part, Lookahead)]
        if members:
            first = min(members, key=lambda part: part.span.start)
            trip = round_trip(first, set(component), entered)
            names = [part.name for part in trip if isinstance(part, Rule)]
            yield Diagnostic(
                "error",
                Code.BAD_PREDICATE,
                "this predicate needs its own outcome before any token is read",
                first.span,
                (f"it comes back to itself through {chain([names[-1], *names])}",),
                "look ahead only for the tokens that tell this alternative from the others",
            )
