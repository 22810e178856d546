"""ANTLR's choice between a parse that reads `EOF` and one that just stops.

For `s: stmt | expr EOF`, ANTLR takes the first parse that reads an `EOF`, and only if
there is none the first of all. llgen's ordered choice takes the first of all, so the
start rule is rewritten with the parses that read `EOF` in front: `s: expr EOF | stmt`.

That is done only if the last token of a text could belong to a parse of either sort.
Where no rewriting keeps the order of the parses, there is a warning.
"""

from dataclasses import replace
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.empty_rounds import one_of
from llgen.grammar.graphs import components
from llgen.grammar.model import (
    Alternative,
    AtEnd,
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    callees,
    walk_rules,
    with_parts,
)

_EMPTY = 1  # in a set of last tokens, the bit for a match that has no token


def preferring_explicit_end(grammar: Grammar) -> Grammar:
    """Also drops the `$end` that closes a rule which no other calls, as a parse must end."""
    called = set(callees(*grammar.rules))
    rules, warnings = dict(grammar.rule), []
    starts = (grammar.rule[name] for name in grammar.starts)
    open_ended = [r for r in starts if not all(map(_is_closed, r.alternatives))]
    has_end = any(isinstance(e, AtEnd) for e in walk_rules(grammar.rules))
    first_parses = _LastTokens(grammar, open_ended if has_end else [], first_only=True)
    tying = list(filter(first_parses.may_tie, open_ended))
    last = _LastTokens(grammar, tying, first_only=False)
    for rule in tying:
        try:
            if rule.name in called:  # its callers need it as it is
                raise _OrderLost
            rules |= _Rewriter(grammar, last).rewritten(rule)
        except _OrderLost:
            warnings.append(_warning(rule))
    called = set(callees(*rules.values()))
    kept = (r if r.name in called else _without_end(r) for r in rules.values())
    return replace(
        grammar,
        rules=tuple(kept),
        ordered=frozenset(rules),
        diagnostics=(*grammar.diagnostics, *warnings),
    )


class _Endings(NamedTuple):
    """The last tokens of the matches that read an `EOF`, and of the others, as bit masks."""

    explicit: int = 0
    implicit: int = 0

    def then(self, after: "_Endings") -> "_Endings":
        """The endings of a sequence of two parts."""
        explicit, implicit = after.explicit & ~_EMPTY, after.implicit & ~_EMPTY
        if after.explicit & _EMPTY:
            explicit |= self.explicit | self.implicit
        if after.implicit & _EMPTY:
            explicit, implicit = explicit | self.explicit, implicit | self.implicit
        return _Endings(explicit, implicit)


_NO_TOKENS = _Endings(implicit=_EMPTY)


class _LastTokens:
    """The textbook's LAST sets, as `_Endings`, for all that some rules lead to.

    With `first_only`, the empty match of `EOF?` or `(EOF | )` is left out: at the end of
    input it is never the first.
    """

    def __init__(
        self, grammar: Grammar, roots: list[Rule], *, first_only: bool
    ) -> None:
        self._first_only = first_only
        self._bits = {name: 2 << n for n, name in enumerate(grammar.token)}
        self._rules: dict[str, _Endings] = {}
        names = (rule.name for rule in roots)
        for component in components(names, lambda n: callees(grammar.rule[n])):
            while any([self._grow(grammar.rule[name]) for name in component]):
                pass

    def _grow(self, rule: Rule) -> bool:
        old = self._rules.get(rule.name, _Endings())
        bodies = tuple(each.body for each in rule.alternatives)
        new = self.of(Choice(bodies, rule.span))
        self._rules[rule.name] = _Endings(
            old.explicit | new.explicit, old.implicit | new.implicit
        )
        return self._rules[rule.name] != old

    def may_tie(self, rule: Rule) -> bool:
        """Whether one text might have a parse that reads `EOF` and one that does not."""
        explicit, implicit = self._rules.get(rule.name, _Endings())
        return bool(explicit & implicit)

    def of(self, part: Expression) -> _Endings:
        found = _NO_TOKENS
        match part:
            case AtEnd():
                return _Endings(explicit=_EMPTY)
            case Terminal(name):
                return _Endings(implicit=self._bits[name])
            case Nonterminal(name):
                return self._rules.get(name, _Endings())
            case Sequence(items):
                for item in items:
                    found = found.then(self.of(item))
            case Choice(options):
                found = _Endings()
                for option in options:
                    found = self._either(found, self.of(option))
            case Repeat(item, least):
                once = self.of(item)
                if least:
                    return once
                return self._either(*(found, once) if part.lazy else (once, found))
        return found

    def _either(self, earlier: _Endings, later: _Endings) -> _Endings:
        hidden = earlier.explicit & _EMPTY if self._first_only else 0
        return _Endings(
            earlier.explicit | later.explicit,
            earlier.implicit | (later.implicit & ~hidden),
        )


class _OrderLost(Exception):
    """The parses that read `EOF` cannot be set apart and stay in their order."""


class _Rewriter:
    """Restricts parts to their matches that read an `EOF`."""

    def __init__(self, grammar: Grammar, last: _LastTokens) -> None:
        self._grammar = grammar
        self._last = last
        self._wanted: list[Rule] = []  # the rules that need a restricted copy

    def rewritten(self, start: Rule) -> dict[str, Rule]:
        """The start rule, and the restricted copies of rules that it then calls."""
        rest = (a for a in start.alternatives if self._last.of(a.body).implicit)
        rules = [replace(start, alternatives=(*self._alternatives(start), *rest))]
        for rule in self._wanted:
            name = self._grammar.copy_name(rule.name, "eof")
            rules.append(rule.variant(name, self._alternatives(rule)))
        return {rule.name: rule for rule in rules}

    def _alternatives(self, rule: Rule) -> list[Alternative]:
        if any(_begins_with(each, rule) for each in rule.alternatives):
            raise _OrderLost  # an operand that is a copy would have no precedence
        return [
            replace(each, body=self._sequence(each.body))
            for each in rule.alternatives
            if self._last.of(each.body).explicit
        ]

    def _restricted(self, part: Expression) -> Expression:
        """The part must have a match that reads `EOF`."""
        match part:
            case _ if not self._last.of(part).implicit:
                return _copy(part)
            case Nonterminal(name):
                if (rule := self._grammar.rule[name]) not in self._wanted:
                    self._wanted.append(rule)
                return replace(part, name=self._grammar.copy_name(name, "eof"))
            case Sequence():
                return self._sequence(part)
            case Choice(options):
                kept = (o for o in options if self._last.of(o).explicit)
                return one_of(list(map(self._restricted, kept)), part)
            case Repeat(item, most=1):
                return self._restricted(item)
            case Repeat(item) if not self._last.of(item).implicit:
                return replace(part, item=_copy(item), least=1)
        raise _OrderLost

    def _sequence(self, sequence: Sequence) -> Sequence:
        """Restricts the one item that decides whether the sequence reads `EOF`."""
        if not self._last.of(sequence).implicit:
            return with_parts(sequence, _copy)
        deciding = []
        for item in reversed(sequence.items):
            explicit, implicit = self._last.of(item)
            deciding += [item] * bool(explicit)
            # No earlier item matters if this one takes a token, or can always read EOF.
            if explicit & _EMPTY or not implicit & _EMPTY:
                break
        if len(deciding) > 1:
            raise _OrderLost
        return with_parts(
            sequence, lambda i: self._restricted(i) if i in deciding else _copy(i)
        )


def _copy(part: Expression) -> Expression:
    """Later stages know a part by its identity, so none may stand in two places."""
    return with_parts(part, _copy)


def _begins_with(alternative: Alternative, rule: Rule) -> bool:
    first = next(iter(alternative.body.items), None)
    return isinstance(first, Nonterminal) and first.name == rule.name


def _is_closed(alternative: Alternative) -> bool:
    return any(isinstance(last, AtEnd) for last in alternative.body.items[-1:])


def _without_end(rule: Rule) -> Rule:
    alternatives = []
    for each in rule.alternatives:
        while _is_closed(each):
            each = replace(each, body=replace(each.body, items=each.body.items[:-1]))
        alternatives.append(each)
    return replace(rule, alternatives=tuple(alternatives))


def _warning(rule: Rule) -> Diagnostic:
    return warning(
        Code.UNSUPPORTED,
        f"{rule.name} can end with or without EOF; if a text has a tree of each sort,"
        " ANTLR may take the one with EOF where llgen takes the first",
        rule.span,
        f"start from a rule such as `whole: {rule.name} EOF;`, and both take the first",
    )
