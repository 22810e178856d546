"""One function for each nonterminal, with an `if` for each of its productions."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from llgen.analysis.bnf import expand
from llgen.analysis.conflicts import taken
from llgen.analysis.sets import Sets, TokenSet
from llgen.codegen.identifiers import Namespace, identifier
from llgen.codegen.literals import docstring, string
from llgen.grammar.excerpts import visible
from llgen.grammar.graphs import bits
from llgen.grammar.model import (
    Alternative,
    Choice,
    Expression,
    Grammar,
    Label,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    walk_rules,
)
from llgen.grammar.vocabulary import END_KIND, Vocabulary
from llgen.semantics.counting import unlabelled
from llgen.semantics.meaning import Meaning
from llgen.semantics.recipes import Product

_LONGEST_DOCSTRING = 70  # that has its quotes on the same line


@dataclass(frozen=True, slots=True)
class Case:
    """A production: the test of its PREDICT set, and the statements that read it."""

    comment: str
    test: str
    lines: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Function:
    """It `collects` if some case needs a list named `children`."""

    name: str
    docstring: str
    returns: str
    collects: bool
    cases: tuple[Case, ...]
    expected: str


class Functions:
    """Writes the functions of an LL(1) grammar. `child` is the type of a node's child."""

    def __init__(
        self, grammar: Grammar, sets: Sets, vocabulary: Vocabulary, meaning: Meaning
    ) -> None:
        self._grammar = grammar
        self._sets = sets
        self._kinds = vocabulary.names
        self._meaning = meaning
        self._bnf = expand(grammar)
        self._productions = {
            p.branch and taken(p.branch): p for p in self._bnf.productions
        }
        wanted = {name: identifier(name) for name in grammar.rule}
        self._names = Namespace().all({n: f"parse_{w}" for n, w in wanted.items()})
        parts = walk_rules(grammar.rules)
        has_gaps = any(isinstance(p, Repeat) and p.placeholders for p in parts)
        self.child = "Node | Token" + " | None" * has_gaps

    def all(self) -> dict[str, Function]:
        """By the name of the rule. A rule that no start reaches has none."""
        rules = (rule for rule in self._grammar.rules if rule.name in self._bnf.live)
        return {rule.name: self._function(rule) for rule in rules}

    def _function(self, rule: Rule) -> Function:
        predicted = [self._sets.predict(each) for each in rule.alternatives]
        cases = tuple(
            Case(self._comment(each), self._test(tokens), tuple(self._case(rule, each)))
            for each, tokens in zip(rule.alternatives, predicted, strict=True)
        )
        products = {self._meaning.recipes[each].product for each in rule.alternatives}
        returns = "Node" if products == {Product.NODE} else self.child
        bodies = " | ".join(map(self._body_text, rule.alternatives))
        return Function(
            self._names[rule.name],
            _docstring(f"{rule.name} → {bodies}"),
            f"list[{self.child}]" if rule.name in self._meaning.lists else returns,
            not all(map(_is_flat, rule.alternatives)),
            cases,
            self._listed(sum(predicted)),
        )

    def _comment(self, alternative: Alternative) -> str:
        production = self._productions[alternative.body]
        text = f"{production.head} → {self._body_text(alternative)}"
        return visible(f"{production.number}: {text}")

    def _body_text(self, alternative: Alternative) -> str:
        body = self._productions[alternative.body].body
        if any(symbol in self._bnf.added for symbol in body):
            return " ".join(alternative.body.span.text.split())
        return " ".join(body) or "ε"

    def _listed(self, tokens: TokenSet) -> str:
        kinds = sorted(bits(tokens), key=lambda kind: kind == END_KIND)
        return ", ".join(string(self._kinds[kind]) for kind in kinds)

    def _test(self, tokens: TokenSet, *, negated: bool = False) -> str:
        if tokens.bit_count() == 1:
            return f"self.peek() {'!=' if negated else '=='} {self._listed(tokens)}"
        return f"self.peek() {'not in' if negated else 'in'} ({self._listed(tokens)})"

    def _case(self, rule: Rule, alternative: Alternative) -> Iterator[str]:
        children, only = "children", "children[0]"
        if _is_flat(alternative):
            values = [self._value(item) for item in unlabelled(alternative.body)]
            children = f"[{', '.join(values)}]"
            only = values[0] if len(values) == 1 else f"{children}[0]"
        else:
            yield from self._statements(alternative.body)
        node = f"Node({string(alternative.alias or rule.kind)}, {children})"
        is_list = rule.name in self._meaning.lists
        match self._meaning.recipes[alternative].product:
            case Product.VALUES:
                yield f"return {children if is_list else only}"
            case Product.NODE_OR_CHILD:
                yield f"return self.collapse({node})"
            case _:
                yield f"return [{node}]" if is_list else f"return {node}"

    def _value(self, symbol: Expression) -> str:
        """The call that reads a symbol, starred if it gives a list to splice."""
        if isinstance(symbol, Terminal):
            return f"self.match({string(symbol.name)})"
        assert isinstance(symbol, Nonterminal)
        star = "*" * (symbol.name in self._meaning.lists)
        return f"{star}self.{self._names[symbol.name]}()"

    def _statements(self, part: Expression) -> Iterator[str]:
        match part:
            case Terminal(keep=False):
                yield self._value(part)
            case Terminal() | Nonterminal():
                value = self._value(part)
                method = "extend" if value[0] == "*" else "append"
                yield f"children.{method}({value.lstrip('*')})"
            case Sequence(items):
                for item in items:
                    yield from self._statements(item)
            case Label(item=item):
                yield from self._statements(item)
            case Choice(options):
                yield from self._branches(options)
                yield "else:"
                predicted = sum(map(self._sets.predict, options))
                yield f"    raise self.error({self._listed(predicted)})"
            case Repeat():
                yield from self._repeat(part)

    def _branches(self, options: tuple[Expression, ...]) -> Iterator[str]:
        for index, option in enumerate(options):
            yield f"{'elif' if index else 'if'} {self._test(self._sets.predict(option))}:"
            yield from _block(self._statements(option))

    def _repeat(self, repeat: Repeat) -> Iterator[str]:
        item, least, most = repeat.item, repeat.least, repeat.most
        if most == 0:
            return
        once = list(self._statements(item))
        first = self._sets.first[item]
        stop = [f"if {self._test(first, negated=True)}:", "    break"]
        if most is None and least and len(once) > 1:
            # Writing the body twice would double it at each level of nesting.
            yield from _times(least - 1, once)
            yield from ("while True:", *_block([*once, *stop]))
            return
        yield from _times(least, once)
        choice = _sole_choice(item)
        if most is None:
            yield f"while {self._test(first)}:"
            yield from _block(self._branches(choice.options) if choice else once)
        elif most - least > 1:
            yield f"for _ in range({most - least}):"
            yield from _block([*stop, *once])
        elif most > least:
            yield from self._branches(choice.options if choice else (item,))
            if repeat.placeholders:
                gaps = ", ".join(["None"] * repeat.placeholders)
                yield from ("else:", f"    children.extend([{gaps}])")


def _docstring(rule: str) -> str:
    text = visible(rule)
    fits = len(text) <= _LONGEST_DOCSTRING and not re.search(r'\\|"""|"$|^"', text)
    return f'"""{text}"""' if fits else docstring(text, 8)


def _is_flat(alternative: Alternative) -> bool:
    """Whether its children are just its symbols, so that one list can spell them."""
    return all(
        isinstance(item, Nonterminal) or (isinstance(item, Terminal) and item.keep)
        for item in unlabelled(alternative.body)
    )


def _sole_choice(part: Expression) -> Choice | None:
    match list(unlabelled(part)):
        case [Choice() as choice]:
            return choice
    return None


def _times(count: int, lines: list[str]) -> list[str]:
    if count > 1:
        return [f"for _ in range({count}):", *_block(lines)]
    return lines * count


def _block(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines] or ["    pass"]
