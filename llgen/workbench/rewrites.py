"""`llgen rewrite`: a grammar in, an equivalent grammar out.

The transformations run on the BNF expansion. A rule that they leave alone keeps its
written form, with its EBNF, aliases and actions.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum
from itertools import count

from llgen.analysis.bnf import Bnf, expand, plain_rule
from llgen.analysis.productions import Body, used_rules
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, error, warning
from llgen.grammar.graphs import reachable
from llgen.grammar.limits import MAX_SYMBOLS
from llgen.grammar.model import (
    Alternative,
    Condition,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    OperatorBinding,
    Origin,
    Rule,
    Shape,
    Terminal,
    callees,
    used_tokens,
    walk,
    walk_rule,
    walk_rules,
)
from llgen.grammar.wording import listed
from llgen.workbench import transforms
from llgen.workbench.transforms import Namer, Rules


class Transformation(Enum):
    BNF = "bnf"
    USELESS = "useless"
    LEFT_RECURSION = "left-recursion"
    FACTOR = "factor"


USUAL = frozenset({Transformation.LEFT_RECURSION, Transformation.FACTOR})


def rewrite(
    grammar: Grammar, wanted: Collection[Transformation], *, primes: bool
) -> tuple[Grammar, list[Diagnostic]]:
    """The new grammar, and warnings of what was lost. New names have `primes` or words."""
    bnf = expand(grammar, share=True)
    # What a predicate decides depends on where it stands, so its rule must stay.
    guarded = [
        rule
        for rule in grammar.rules
        if any(isinstance(part, Lookahead | Condition) for part in walk_rule(rule))
    ]
    fixed = {rule.name for rule in guarded}
    fixed |= {name for name, added in bnf.added.items() if added.owner in fixed}
    names = _Names(bnf, primes)
    rules = _transform(bnf, wanted, names, fixed)
    if lost := [name for name in grammar.starts if name not in rules]:
        message = f"{lost[0]} derives no sentence, so nothing of it would be left"
        raise GrammarError(
            [error(Code.UNPRODUCTIVE, message, grammar.rule[lost[0]].span)]
        )

    before, after = names.families(bnf.bodies), names.families(rules)
    # Substitution can put one rule's added rules into the bodies of another.
    lenders = {
        names.owner(symbol)
        for name, bodies in rules.items()
        for body in bodies
        for symbol in body
        if symbol in bnf.added and names.owner(symbol) != names.owner(name)
    }
    dropped = {
        p.name
        for p in walk_rules(grammar.rules, predicates=True)
        if isinstance(p, Terminal) and not p.keep
    }
    written: list[Rule] = []
    changed: dict[Rule, list[Alternative]] = {}  # with the alternatives that are gone
    for rule in (rule for rule in grammar.rules if rule.name in after):
        family = after[rule.name]
        expanded = Transformation.BNF in wanted and len(family) > 1
        same = family == before[rule.name] and rule.name not in lenders
        if rule.name in fixed or (same and not expanded):
            written.append(rule)
            continue
        own = dict(zip(bnf.bodies[rule.name], rule.alternatives, strict=True))
        left = set(family.get(rule.name, ()))
        changed[rule] = [own[body] for body in own if body not in left]
        for name in sorted(family, key=lambda name: name != rule.name):
            plain = plain_rule(name, family[name], rule.span, rules, dropped)
            written.append(_inherit(plain, family[name], rule, own))
    ordered = (name for owner in grammar.ordered for name in after.get(owner, ()))
    result = replace(_with_rules(grammar, written), ordered=frozenset(ordered))
    return result, list(_losses(bnf, wanted, guarded, changed))


def _transform(
    bnf: Bnf, wanted: Collection[Transformation], names: "_Names", fixed: set[str]
) -> Rules:
    grammar = bnf.written
    rules: Rules = dict(bnf.bodies)
    # A rule that stays as written needs all that it mentions, in predicates too.
    needed = callees(*(r for r in grammar.rules if r.name in fixed), predicates=True)
    roots = [*grammar.starts, *needed]
    if Transformation.USELESS in wanted:
        rules = transforms.drop_useless(rules, roots)
    if Transformation.LEFT_RECURSION in wanted:
        used = used_rules(rules, roots)
        roots += [name for name in rules if name not in used]
        try:
            rules = transforms.remove_left_recursion(rules, names.restart, fixed)
        except OverBudget:
            message = (
                f"without left recursion it would have over {MAX_SYMBOLS:,} symbols"
            )
            span = grammar.rule[grammar.starts[0]].span
            raise GrammarError([error(Code.LIMIT, message, span)]) from None
        rules = used_rules(rules, roots)  # substitution can leave a rule with no caller
    if Transformation.FACTOR in wanted:
        rules = transforms.left_factor(rules, names.fresh, fixed)
    return rules


class _Names:
    """Makes the names of new rules, and knows the written rule that each came from."""

    def __init__(self, bnf: Bnf, primes: bool) -> None:
        self.bnf = bnf
        self.primes = primes
        self.owners: dict[str, str] = {}

    def restart(self) -> Namer:
        self.owners.clear()
        return self.fresh

    def fresh(self, source: str, purpose: str) -> str:
        owner = self.owner(source)
        for number in count(1):
            if not self.primes:
                name = f"{owner}_{purpose}{number if number > 1 else ''}"
            else:
                name = owner + "'" * number if number <= 3 else f"{owner}{number}'"
            taken = (self.owners, self.bnf.rules, self.bnf.written.token)
            if not any(name in names for names in taken):
                break
        self.owners[name] = owner
        return name

    def families(self, rules: Rules) -> dict[str, Rules]:
        """The rules, grouped by the written rule that they came from."""
        families: dict[str, Rules] = {}
        for name, bodies in rules.items():
            families.setdefault(self.owner(name), {})[name] = bodies
        return families

    def owner(self, name: str) -> str:
        added = self.bnf.added.get(name)
        return added.owner if added else self.owners.get(name, name)


def _inherit(
    plain: Rule, bodies: list[Body], owner: Rule, own: dict[Body, Alternative]
) -> Rule:
    """The rule's shape, and the precedence and plain alias of each body that it had."""
    if plain.name != owner.name:
        return replace(plain, shape=Shape.SPLICE) if plain.name[0] == "_" else plain
    alternatives = []
    for new, body in zip(plain.alternatives, bodies, strict=True):
        old = own.get(body, new)
        alias = None if old.class_name else old.alias
        alternatives.append(
            replace(
                old, body=new.body, span=new.span, alias=alias, action=None, effect=None
            )
        )
    return replace(plain, alternatives=tuple(alternatives), shape=owner.shape)


def _with_rules(grammar: Grammar, written: list[Rule]) -> Grammar:
    """The grammar with these rules, and without tokens that only lost rules used."""
    # A rule with a predicate may mention one that was dropped as deriving nothing.
    rules = grammar.rule | {rule.name: rule for rule in written}
    used = reachable(
        (r.name for r in written), lambda n: callees(rules[n], predicates=True)
    )
    kept = tuple(map(rules.__getitem__, used))
    gone = set(used_tokens(*grammar.rules, predicates=True))
    gone -= set(used_tokens(*kept, predicates=True))
    gone &= {t.name for t in grammar.tokens if t.origin is not Origin.NAMED}
    gone -= {*grammar.soft, *(name for level in grammar.levels for name in level.names)}
    if indent := grammar.indent:
        gone -= {indent.newline, indent.indent, indent.dedent}
    ranked = {a.precedence for rule in kept for a in rule.alternatives}
    ranked.update(grammar.token)
    levels = (
        replace(level, names=tuple(name for name in level.names if name in ranked))
        for level in grammar.levels
    )
    return replace(
        grammar,
        levels=tuple(level for level in levels if level.names),
        rules=kept,
        tokens=tuple(t for t in grammar.tokens if t.ignored or t.name not in gone),
        greedy=grammar.greedy - gone,
    )


def _losses(
    bnf: Bnf,
    wanted: Collection[Transformation],
    guarded: list[Rule],
    changed: dict[Rule, list[Alternative]],
) -> Iterator[Diagnostic]:
    def lose(rules: list[Rule], message: str) -> Iterator[Diagnostic]:
        if rules:
            names = listed(rule.name for rule in rules)
            yield warning(Code.UNSUPPORTED, message.format(names), rules[0].span)

    if set(wanted) - {Transformation.USELESS}:
        message = (
            "rules with predicates or $end, and left recursion through them, "
            "stay as written: {}"
        )
        yield from lose(guarded, message)
    message = "the rewritten rules lose labels, aliases, types or actions: {}"
    yield from lose([r for r, gone in changed.items() if _builds(r, gone)], message)
    operators = {name for level in bnf.written.levels for name in level.names}
    ranked = [
        rule
        for rule, gone in changed.items()
        if any(alternative.precedence for alternative in gone)
        or (
            bnf.written.operator_binding is OperatorBinding.BY_POSITION
            and any(_recurs(rule, a) for a in gone)
        )
        or any(
            isinstance(part, Terminal) and part.name in operators
            for alternative in gone
            for part in walk(alternative.body)
        )
    ]
    yield from lose(ranked, "precedence may no longer apply to the rewritten rules: {}")


def _recurs(rule: Rule, alternative: Alternative) -> bool:
    first = alternative.body.items[:1]
    return any(isinstance(p, Nonterminal) and p.name == rule.name for p in first)


def _builds(rule: Rule, gone: list[Alternative]) -> bool:
    return (
        rule.type is not None
        or any(alternative.alias for alternative in gone)
        or any(a.class_name or a.code for a in rule.alternatives)
        or any(isinstance(part, Label) for part in walk_rule(rule))
    )
