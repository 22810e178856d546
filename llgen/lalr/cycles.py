"""Removes cycles, in which a rule derives just itself, as in `a: b | "x"` and `b: a | "y"`.

Each such rule gets a copy for every set of enclosing rules that span the same text, and
that copy does not derive them. Rules that can also be empty are left as they are.
"""

from dataclasses import replace

from llgen.grammar.derivability import Part, alone, productive, structure
from llgen.grammar.empty_rounds import Rewriter, as_sequence, one_of
from llgen.grammar.graphs import cycles
from llgen.grammar.limits import MAX_RULE_COPIES
from llgen.grammar.model import (
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    with_parts,
)


def without_cycles(grammar: Grammar) -> Grammar:
    """The same language. A grammar that would need too many copies is left as it is."""
    unroller = _Unroller(grammar)
    rules = {rule.name: rule for rule in grammar.rules}
    for rule, above in unroller.waiting:
        if len(unroller.waiting) > MAX_RULE_COPIES:
            return grammar
        made = unroller.unrolled(rule, above)
        rules[made.name] = made
    filled = [unroller.filled_rule(rule) for rule in unroller.wanted]
    rules |= {rule.name: rule for rule in filled}
    return replace(grammar, rules=tuple(rules.values()))


class _Unroller(Rewriter):
    """`waiting` has each copy to make: a rule, and the rules `above` that it may not derive."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        found = cycles(
            list[Part](grammar.rules), lambda p: alone(self.inside, self.nullable, p)
        )
        self.cyclic = {
            part for cycle in found if self.nullable.isdisjoint(cycle) for part in cycle
        }
        self.waiting = [
            (rule, frozenset([rule])) for rule in grammar.rules if rule in self.cyclic
        ]
        self.names = {key: key[0].name for key in self.waiting}

    def unrolled(self, rule: Rule, above: frozenset[Rule]) -> Rule:
        bodies = ((each, self.acyclic(each.body, above)) for each in rule.alternatives)
        alternatives = (
            replace(a, body=as_sequence(body)) for a, body in bodies if body
        )
        return rule.variant(self.names[rule, above], alternatives)

    def acyclic(self, part: Expression, above: frozenset[Rule]) -> Expression | None:
        """The matches of a part that are not just one of the rules `above`."""
        if part not in self.cyclic:
            return self.copy(part)
        options: list[Expression | None]
        match part:
            case Nonterminal(name):
                if (rule := self.grammar.rule[name]) in above:
                    return None
                key = rule, above | {rule}
                if key not in self.names:
                    number = sum(copied is rule for copied, _ in self.names)
                    self.names[key] = self.grammar.copy_name(name, f"c{number}")
                    self.waiting.append(key)
                return replace(part, name=self.names[key])
            case Choice():
                options = [self.acyclic(option, above) for option in part.options]
            case Sequence(items):
                options = [
                    replace(
                        part,
                        items=tuple(
                            self.filled(i) if i is item else self.copy(i) for i in items
                        ),
                    )
                    for item in items
                    if item in self.nullable and item in self.solid
                ]
                rest = [self.acyclic(item, above) for item in items]
                if all(rest):
                    options.append(replace(part, items=tuple(filter(None, rest))))
            case Repeat(item, _, most):
                more = Repeat(self.copy(item), 1, most and most - 1, part.span)
                several = Sequence((self.copy(item), more), part.span)
                options = [several if most != 1 else None, self.acyclic(item, above)]
            case _:
                raise AssertionError(
                    "a grammar with labels or predicates is not Lark's"
                )
        left = [option for option in options if option]
        return one_of(left, part) if left else None


def without_dead_ends(grammar: Grammar) -> Grammar:
    """Leaves out all that can match no input, unless a start rule is such."""
    fine = productive(structure(grammar))
    if not fine.issuperset(grammar.rule[name] for name in grammar.starts):
        return grammar

    def pruned(part: Expression) -> Expression:
        match part:
            case Choice(options):
                return one_of([pruned(each) for each in options if each in fine], part)
            case Repeat(item) if item not in fine:
                return replace(part, item=Sequence((), part.span), most=0)
        return with_parts(part, pruned)

    def rule(old: Rule) -> Rule:
        kept = (each for each in old.alternatives if each.body in fine)
        alternatives = (replace(a, body=as_sequence(pruned(a.body))) for a in kept)
        return replace(old, alternatives=tuple(alternatives))

    return replace(grammar, rules=tuple(rule(r) for r in grammar.rules if r in fine))
