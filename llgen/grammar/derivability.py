"""A grammar as a graph of its parts, and what each part can derive."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set

from llgen.grammar.model import (
    Condition,
    Expression,
    Grammar,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    parts,
    walk_rule,
)

Part = Rule | Expression
Structure = Mapping[Part, tuple[Part, ...]]


def structure(grammar: Grammar, *, predicates: bool = True) -> Structure:
    """What each part is made of. Predicates' bodies, if wanted, are inside nothing."""
    inside: dict[Part, tuple[Part, ...]] = {}
    for rule in grammar.rules:
        inside[rule] = tuple(alternative.body for alternative in rule.alternatives)
        for part in walk_rule(rule, predicates=predicates):
            match part:
                case Nonterminal(name):
                    inside[part] = (grammar.rule[name],)
                case Repeat(most=0):
                    inside[part] = ()
                case _:
                    inside[part] = parts(part)
    return inside


def deriving(inside: Structure, given: Iterable[Part] = ()) -> frozenset[Part]:
    """The parts that derive a string of `given` parts; with none, the nullable ones.

    Counts down how many parts inside each are still needed, in linear time.
    """
    needed: dict[Part, int] = {}
    users: dict[Part, list[Part]] = defaultdict(list)
    for part, inner in inside.items():
        free = isinstance(part, Lookahead | Condition) or (
            isinstance(part, Repeat) and part.least == 0
        )
        needed[part] = len(inner) if isinstance(part, Sequence) else int(not free)
        for child in inner:
            users[child].append(part)
    needed.update(dict.fromkeys(given, 0))
    found = [part for part in inside if not needed[part]]
    for part in found:
        for user in users[part]:
            needed[user] -= 1
            if not needed[user]:
                found.append(user)
    return frozenset(found)


def productive(inside: Structure, given: Iterable[Part] = ()) -> frozenset[Part]:
    """The parts that match some input, if the `given` ones do."""
    return deriving(inside, [*given, *(p for p in inside if isinstance(p, Terminal))])


def leading(inside: Structure, nullable: Set[Part], part: Part) -> tuple[Part, ...]:
    """The parts directly inside one that can come first in it."""
    inner = inside[part]
    if isinstance(part, Sequence):
        for index, child in enumerate(inner):
            if child not in nullable:
                return inner[: index + 1]
    return inner


def alone(inside: Structure, nullable: Set[Part], part: Part) -> tuple[Part, ...]:
    """The parts directly inside one that can match all that it matches."""
    inner = inside[part]
    solid = tuple(child for child in inner if child not in nullable)
    if isinstance(part, Sequence) and solid:
        return solid if len(solid) == 1 else ()
    return () if isinstance(part, Repeat) and part.least > 1 and solid else inner
