"""Loops over parts that can be empty, as loops whose every round reads a token."""

from dataclasses import replace

from llgen.grammar.derivability import Part, deriving, productive, structure
from llgen.grammar.graphs import ancestors
from llgen.grammar.model import (
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    walk_rule,
    with_parts,
)


def without_empty_rounds(grammar: Grammar) -> Grammar:
    """`x*` has no empty round, and `x+` only if it has no other."""
    rewriter = Rewriter(grammar)
    rules = [rewriter.rule(rule) for rule in grammar.rules]
    rules += (rewriter.filled_rule(rule) for rule in rewriter.wanted)
    return replace(grammar, rules=tuple(rules))


class Rewriter:
    """Makes fresh copies of parts. `wanted` lists the rules that need a filled copy."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.inside = inside = structure(grammar)
        self.nullable = deriving(inside)
        fine = {part: inside[part] for part in productive(inside)}
        tokens: list[Part] = [part for part in inside if isinstance(part, Terminal)]
        self.solid = set(ancestors(tokens, fine))  # what can read a token
        self.wanted: list[Rule] = []

    def rule(self, rule: Rule) -> Rule:
        has_endless_loop = any(map(self.is_endless, walk_rule(rule)))
        return rule.rebuilt(self.copy) if has_endless_loop else rule

    def is_endless(self, part: Expression) -> bool:
        return (
            isinstance(part, Repeat)
            and part.most is None
            and part.item in self.nullable
        )

    def copy(self, part: Expression) -> Expression:
        if not (isinstance(part, Repeat) and self.is_endless(part)):
            return with_parts(part, self.copy)
        rounds = [self.filled(part)] if part in self.solid else []
        empty = self.copy(part.item) if part.least else Sequence((), part.span)
        return one_of([*rounds, empty], part)

    def filled(self, part: Expression) -> Expression:
        """The matches of a part that are not empty. It must have some."""
        if part not in self.nullable:
            return self.copy(part)
        match part:
            case Nonterminal(name):
                if (rule := self.grammar.rule[name]) not in self.wanted:
                    self.wanted.append(rule)
                return replace(part, name=self.grammar.copy_name(name, "filled"))
            case Choice(options):
                return one_of(
                    [self.filled(o) for o in options if o in self.solid], part
                )
            case Sequence(items):
                rows = [
                    [self.filled(i) if i is item else self.copy(i) for i in items]
                    for item in items
                    if item in self.solid
                ]
                return one_of([Sequence(tuple(row), part.span) for row in rows], part)
            case Repeat(item, _, None):
                return replace(part, item=self.filled(item), least=1)
            case Repeat(item, least, int(most)):
                more = Repeat(self.copy(item), max(least - 1, 0), most - 1, part.span)
                return Sequence((self.filled(item), *[more] * (most > 1)), part.span)
        raise AssertionError("a grammar with labels or predicates is not Lark's")

    def filled_rule(self, rule: Rule) -> Rule:
        alternatives = []
        for each in (each for each in rule.alternatives if each.body in self.solid):
            alternatives.append(replace(each, body=as_sequence(self.filled(each.body))))
        return rule.variant(self.grammar.copy_name(rule.name, "filled"), alternatives)


def one_of(options: list[Expression], written: Expression) -> Expression:
    return options[0] if len(options) == 1 else Choice(tuple(options), written.span)


def as_sequence(part: Expression) -> Sequence:
    return part if isinstance(part, Sequence) else Sequence((part,), part.span)
