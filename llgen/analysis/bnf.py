"""A grammar as numbered productions, with an added rule for each EBNF construct.

    (a | b)   r_1 -> a | b             a*   r_1 -> a r_1 | ε
    a?        r_1 -> a | ε             a+   a r_1, with r_1 as for a*

Labels and predicates leave nothing behind. The expansion adds no conflict and changes
no set of the grammar's own rules.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    Alternative,
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    walk_rule,
)
from llgen.grammar.source import Span

Body = tuple[str, ...]
Bodies = Mapping[str, Collection[Body]]


@dataclass(frozen=True, slots=True)
class Production:
    number: int
    head: str
    body: Body

    def __str__(self) -> str:
        return f"{self.head} → {' '.join(self.body) or 'ε'}"


@dataclass(frozen=True, slots=True)
class Added:
    """What an added rule stands for: the construct at `span` in the rule `owner`."""

    owner: str
    span: Span

    @property
    def text(self) -> str:
        return " ".join(self.span.text.split())


@dataclass(frozen=True)
class Bnf:
    """The grammar's own alternatives in the order written, then the added ones."""

    written: Grammar
    productions: tuple[Production, ...]
    added: Mapping[str, Added]

    @cached_property
    def rules(self) -> dict[str, list[Production]]:
        rules: dict[str, list[Production]] = {r.name: [] for r in self.written.rules}
        for production in self.productions:
            rules.setdefault(production.head, []).append(production)
        return rules

    @cached_property
    def bodies(self) -> dict[str, list[Body]]:
        return {name: [p.body for p in rule] for name, rule in self.rules.items()}

    @cached_property
    def live(self) -> dict[str, list[Body]]:
        """The bodies of the rules that a start rule reaches."""
        used = used_rules(self.bodies, self.written.starts)
        return {name: bodies for name, bodies in self.bodies.items() if name in used}

    @cached_property
    def terminals(self) -> tuple[str, ...]:
        """In order of first use."""
        symbols = (symbol for p in self.productions for symbol in p.body)
        return tuple(dict.fromkeys(s for s in symbols if s not in self.rules))

    @cached_property
    def model(self) -> Grammar:
        """The productions as a grammar, for the analyses that take one."""
        spans = {rule.name: rule.span for rule in self.written.rules}
        spans |= {name: added.span for name, added in self.added.items()}
        rules = tuple(
            plain_rule(name, bodies, spans[name], self.rules)
            for name, bodies in self.bodies.items()
        )
        return replace(self.written, rules=rules)

    def with_alternatives(self) -> Iterator[tuple[Production, Alternative]]:
        """Each production beside its alternative in `model`."""
        for rule in self.model.rules:
            yield from zip(self.rules[rule.name], rule.alternatives, strict=True)


def expand(grammar: Grammar, *, share: bool = False) -> Bnf:
    """The grammar's productions. With `share`, a rule's equal constructs become one."""
    expander = _Expander(grammar, share)
    own = [
        (alternative.span.start, rule.name, expander.body(alternative.body, rule.name))
        for rule in grammar.rules
        for alternative in rule.alternatives
    ]
    if grammar.notation == "bnf":
        # A head may come again further down, and its writer counts line by line.
        own.sort(key=lambda entry: entry[0])
    pairs = [(head, body) for _, head, body in own]
    pairs += [(head, body) for head, rule in expander.bodies.items() for body in rule]
    productions = tuple(Production(n, *pair) for n, pair in enumerate(pairs, 1))
    return Bnf(grammar, productions, expander.added)


class _Expander:
    def __init__(self, grammar: Grammar, share: bool) -> None:
        self.share = share
        self.taken = {*grammar.rule, *grammar.token}
        self.counts = Counter[str]()
        self.added: dict[str, Added] = {}
        self.bodies: dict[str, list[Body]] = {}
        self.known: dict[tuple[str, tuple[Body, ...], bool], str] = {}

    def body(self, expression: Expression, owner: str) -> Body:
        match expression:
            case Terminal(name) | Nonterminal(name):
                return (name,)
            case Sequence(items):
                return tuple(s for item in items for s in self.body(item, owner))
            case Label(item=item):
                return self.body(item, owner)
            case Choice(span=span):
                return self.add(self.options(expression, owner), Added(owner, span))
            case Repeat():
                return self.repeat(expression, owner)
            case Lookahead() | Condition():
                return ()

    def options(self, expression: Expression, owner: str) -> list[Body]:
        match expression:
            case Choice(options):
                return [self.body(option, owner) for option in options]
            case Sequence((item,)) | Label(item=item):
                return self.options(item, owner)
            case _:
                return [self.body(expression, owner)]

    def repeat(self, repeat: Repeat, owner: str) -> Body:
        if repeat.most == 0:
            return ()
        origin = Added(owner, repeat.span)
        options = self.options(repeat.item, owner)
        once: Body = options[0]
        # Copying a body that already holds copies would double it at each level.
        nested = len(once) > 1 and any(symbol in self.added for symbol in once)
        if repeat.least and (len(options) > 1 or nested):
            once = self.add(options, Added(owner, repeat.item.span))
            options = [once]
        if repeat.most is None:
            return once * repeat.least + self.add(options, origin, loops=True)
        rest: Body = ()
        for _ in range(repeat.most - repeat.least):
            rest = self.add([*(option + rest for option in options), ()], origin)
        return once * repeat.least + rest

    def add(self, options: list[Body], origin: Added, *, loops: bool = False) -> Body:
        key = (origin.owner, tuple(options), loops)
        if self.share and key in self.known:
            return (self.known[key],)
        name = origin.owner
        while name in self.taken:
            self.counts[origin.owner] += 1
            name = f"{origin.owner}_{self.counts[origin.owner]}"
        self.taken.add(name)
        self.known[key] = name
        self.added[name] = origin
        self.bodies[name] = [*((*o, name) for o in options), ()] if loops else options
        return (name,)


def plain_rule(
    name: str,
    bodies: Iterable[Body],
    span: Span,
    rules: Collection[str],
    dropped: Collection[str] = (),
) -> Rule:
    """A rule of the model. The tree leaves out the terminals in `dropped`."""

    def use(symbol: str) -> Expression:
        if symbol in rules:
            return Nonterminal(symbol, span)
        return Terminal(symbol, span, keep=symbol not in dropped)

    sequences = [Sequence(tuple(map(use, body)), span) for body in bodies]
    return Rule(name, tuple(Alternative(s, span) for s in sequences), span, name)


def has_predicate(rule: Rule) -> bool:
    return any(isinstance(part, Lookahead | Condition) for part in walk_rule(rule))


def used_rules(rules: Bodies, starts: Iterable[str]) -> set[str]:
    """The rules that the starts reach."""

    def mentioned(name: str) -> Iterator[str]:
        return (symbol for body in rules[name] for symbol in body if symbol in rules)

    return set(reachable((start for start in starts if start in rules), mentioned))


def deriving(rules: Bodies, given: Collection[str] = ()) -> set[str]:
    """The rules that derive a string of `given` symbols: with none, the nullable ones.

    Counts down each body's symbols that are not yet known to; linear in the grammar.
    """
    heads = [name for name, bodies in rules.items() for _ in bodies]
    missing: list[int] = []
    users: dict[str, list[int]] = defaultdict(list)
    for index, body in enumerate(body for rule in rules.values() for body in rule):
        needed = [symbol for symbol in body if symbol not in given]
        missing.append(len(needed))
        for symbol in needed:
            users[symbol].append(index)

    def completed(name: str) -> Iterator[str]:
        for index in users[name]:
            missing[index] -= 1
            if not missing[index]:
                yield heads[index]

    ready = [head for head, count in zip(heads, missing, strict=True) if not count]
    return set(reachable(ready, completed))


def leading(symbols: Iterable[str], nullable: Collection[str]) -> Iterator[str]:
    """The symbols up to and including the first that cannot be empty."""
    for symbol in symbols:
        yield symbol
        if symbol not in nullable:
            break


def left_corners(rules: Bodies) -> dict[str, list[str]]:
    """For each rule, the rules that it can call before it has read a token."""
    nullable = deriving(rules)
    return {
        name: [s for body in bodies for s in leading(body, nullable) if s in rules]
        for name, bodies in rules.items()
    }
