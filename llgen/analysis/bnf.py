"""A grammar as numbered productions, with an added rule for each EBNF construct.

    (a | b)   r_1 -> a | b             a*   r_1 -> a r_1 | ε
    a?        r_1 -> a | ε             a+   a r_1, with r_1 as for a*

Labels and predicates leave nothing behind. The expansion adds no conflict and changes
no set of the grammar's own rules.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from llgen.analysis.choices import Branch
from llgen.analysis.productions import Body, Production, Productions, used_rules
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
)
from llgen.grammar.source import Span


@dataclass(frozen=True, slots=True)
class Added:
    """What an added rule stands for: the construct at `span` in the rule `owner`."""

    owner: str
    span: Span

    @property
    def text(self) -> str:
        return " ".join(self.span.text.split())


@dataclass(frozen=True)
class Bnf(Productions):
    """The grammar's own alternatives in the order written, then the added ones."""

    written: Grammar
    added: Mapping[str, Added]

    @cached_property
    def live(self) -> dict[str, list[Body]]:
        """The bodies of the rules that a start rule reaches."""
        return used_rules(self.bodies, self.written.starts)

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


def expand(grammar: Grammar, *, share: bool = False, exact: bool = False) -> Bnf:
    """The grammar's productions. With `share`, a rule's equal constructs become one.

    A course writes `(a | b)*` as one added rule. If `exact`, the group gets a rule of
    its own, so that each branch of the grammar as written is one production.
    """
    expander = _Expander(grammar, share, exact)
    own = [
        (each.span.start, rule.name, expander.option(each.body, Branch(rule, rule, i)))
        for rule in grammar.rules
        for i, each in enumerate(rule.alternatives)
    ]
    if grammar.notation == "bnf":
        # A head may come again further down, and its writer counts line by line.
        own.sort(key=lambda entry: entry[0])
    pairs = [(head, option) for _, head, option in own]
    pairs += [(head, each) for head, rule in expander.rules.items() for each in rule]
    productions = tuple(
        Production(number, head, _unguarded(body), branch, _GUARD in body)
        for number, (head, (body, branch)) in enumerate(pairs, 1)
    )
    return Bnf((*grammar.rule, *expander.rules), productions, grammar, expander.added)


_GUARD = ""  # marks the place of a predicate until a body is complete


def _unguarded(body: Body) -> Body:
    return tuple(symbol for symbol in body if symbol != _GUARD)


class _Option(NamedTuple):
    body: Body
    branch: Branch | None = None


class _Expander:
    def __init__(self, grammar: Grammar, share: bool, exact: bool) -> None:
        self.share = share
        self.exact = exact
        self.taken = {*grammar.rule, *grammar.token}
        self.counts = Counter[str]()
        self.added: dict[str, Added] = {}
        self.rules: dict[str, list[_Option]] = {}
        self.known: dict[tuple[str, tuple[Body, ...], bool], str] = {}

    def option(self, expression: Expression, branch: Branch) -> _Option:
        return _Option(self.body(expression, branch.rule), branch)

    def body(self, expression: Expression, owner: Rule) -> Body:
        match expression:
            case Terminal(name) | Nonterminal(name):
                return (name,)
            case Sequence(items):
                return tuple(s for item in items for s in self.body(item, owner))
            case Label(item=item):
                return self.body(item, owner)
            case Choice():
                return self.add(self.options(expression, owner), owner, expression.span)
            case Repeat():
                return self.repeat(expression, owner)
            case Lookahead() | Condition():
                return (_GUARD,)

    def options(self, expression: Expression, owner: Rule) -> list[_Option]:
        match expression:
            case Choice(options):
                return [
                    self.option(option, Branch(owner, expression, index))
                    for index, option in enumerate(options)
                ]
            case Sequence((item,)) | Label(item=item):
                return self.options(item, owner)
            case _:
                return [_Option(self.body(expression, owner))]

    def repeat(self, repeat: Repeat, owner: Rule) -> Body:
        if repeat.most == 0:
            return ()
        if self.exact:
            options = [_Option(self.body(repeat.item, owner))]
        else:
            options = self.options(repeat.item, owner)
        once = options[0].body
        # Copying a body that already holds copies would double it at each level.
        nested = len(_unguarded(once)) > 1 and any(s in self.added for s in once)
        apart = self.exact and (repeat.least > 1 or _GUARD in once)
        if repeat.least and (len(options) > 1 or nested or apart):
            once = self.add(options, owner, repeat.item.span)
            options = [_Option(once)]
        rounds = [_Option(body, Branch(owner, repeat, 0)) for body, _ in options]
        stop = _Option((), Branch(owner, repeat, None))
        rest: Body = ()
        if repeat.most is None:
            rest = self.add(rounds, owner, repeat.span, stop)
        for _ in range((repeat.most or repeat.least) - repeat.least):
            longer = [_Option(body + rest, branch) for body, branch in rounds]
            rest = self.add([*longer, stop], owner, repeat.span)
        return once * repeat.least + rest

    def add(
        self,
        options: list[_Option],
        owner: Rule,
        span: Span,
        stop: _Option | None = None,
    ) -> Body:
        """A new rule of these options; with `stop`, a loop over them."""
        key = (owner.name, tuple(_unguarded(o.body) for o in options), stop is not None)
        if self.share and key in self.known:
            return (self.known[key],)
        name = owner.name
        while name in self.taken:
            self.counts[owner.name] += 1
            name = f"{owner.name}_{self.counts[owner.name]}"
        self.taken.add(name)
        self.known[key] = name
        self.added[name] = Added(owner.name, span)
        if stop:
            options = [*(_Option((*body, name), to) for body, to in options), stop]
        self.rules[name] = options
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
