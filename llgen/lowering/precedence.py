"""Precedence climbing: what `%left`, `%right`, `%nonassoc` and `%prec` mean for operators.

They apply to a rule that both begins and ends with itself. Its function takes a minimum
precedence, and goes on only with operators of at least that level. With `%left "+"` at
level 1, `e "+" e` reads its right operand with a minimum of 2, so that the next `"+"` is
left to the caller; with `%right`, the minimum is 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from llgen.analysis.sets import Sets
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import ancestors, reachable, union
from llgen.grammar.model import (
    Alternative,
    Choice,
    Expression,
    Grammar,
    Label,
    Nonterminal,
    OperatorBinding,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    parts,
    walk_rule,
)
from llgen.ir.flow import ALL
from llgen.semantics.counting import unlabelled


@dataclass(frozen=True, slots=True)
class Variant:
    """An alternative, for those of its operators (`kinds`) that share a level.

    `left` is the operand before an operator of `level`. The `right` operands are read
    with `min_precedence`, and none of `barred` may come after them.
    """

    kinds: int = ALL
    left: Expression | None = None
    level: int | None = None
    right: tuple[Expression, ...] = ()
    min_precedence: int | None = None
    barred: int = 0


@dataclass(frozen=True, slots=True)
class Operators:
    """An expression rule. Its `family` adds the rules that are just alternatives of it, as
    `binary` is in `e: binary | NAME`, and are used nowhere else.

    `resolved` are the tokens on which precedence alone says whether an operand goes on. A
    minimum precedence of at most `loosest` shuts out no operator, so it is as good as none.
    """

    family: tuple[Rule, ...]
    variants: Mapping[Alternative, tuple[Variant, ...]]
    resolved: int
    loosest: int
    diagnostics: tuple[Diagnostic, ...]


def find_operators(grammar: Grammar, sets: Sets) -> dict[str, Operators]:
    """The expression rules by name: those in which a level limits some operand."""
    if grammar.operator_binding is OperatorBinding.BY_POSITION:
        return {r.name: own for r in grammar.rules if (own := _by_position(r))}
    if not grammar.levels:
        return {}
    uses = Counter(grammar.starts) + Counter(
        part.name
        for rule in grammar.rules
        for part in walk_rule(rule)
        if isinstance(part, Nonterminal)
    )

    # For each rule, those that are a whole alternative of it and are used nowhere else.
    parts_of: dict[Rule, list[Rule]] = {rule: [] for rule in grammar.rules}
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            match list(unlabelled(alternative.body)):
                case [Nonterminal(name)] if uses[name] == 1:
                    parts_of[rule].append(grammar.rule[name])
    found = {}
    for rule in grammar.rules:
        if uses[rule.name] > 1:
            candidates = {
                r: parts_of[r] for r in reachable([rule], parts_of.__getitem__)
            }
            if operators := _Levels(grammar, sets, rule).operators(candidates):
                found[rule.name] = operators
    return found


def operands(
    rule: Rule, alternative: Alternative
) -> tuple[Expression | None, Expression | None]:
    """The rule's own calls at the very start and the very end of an alternative."""
    items = [*unlabelled(alternative.body)]
    ends = (items[0], items[-1]) if len(items) > 1 else (None, None)
    left, right = (
        end if isinstance(end, Nonterminal) and end.name == rule.name else None
        for end in ends
    )
    return left, right


def level_of(alternative: Alternative, grammar: Grammar) -> int:
    """The level of its `%prec`, or else of its last token that has one, or else 0."""
    items = unlabelled(alternative.body)
    names = [item.name for item in items if isinstance(item, Terminal)]
    for name in (alternative.precedence, *reversed(names)):
        for number, level in enumerate(grammar.levels, 1):
            if name in level.names:
                return number
    return 0


def _by_position(rule: Rule) -> Operators | None:
    """As in ANTLR, the first alternative binds tightest, and each has a level of its own.

    An operand may still stop short of an operator, if only that leads to a whole parse.
    """
    variants: dict[Alternative, Variant] = {}
    for level, alternative in enumerate(reversed(rule.alternatives), 1):
        left, right = operands(rule, alternative)
        min_precedence = level + bool(left and not alternative.groups_right)
        variants[alternative] = Variant(
            ALL,
            left,
            level if left else None,
            (right,) if right else (),
            min_precedence if right else None,
        )
    levels = [variant.level for variant in variants.values() if variant.level]
    if not levels or all(
        (v.min_precedence or 0) <= min(levels) for v in variants.values()
    ):
        return None
    return Operators(
        (rule,), {a: (v,) for a, v in variants.items()}, 0, min(levels), ()
    )


def last_symbols(expression: Expression) -> Iterator[Expression]:
    """The symbols that an expression can end with, outside loops."""
    match expression:
        case Sequence(items):
            for item in items[-1:]:
                yield from last_symbols(item)
        case Choice() | Label() | Repeat(most=1):
            for part in parts(expression):
                yield from last_symbols(part)
        case _:
            yield expression


def _loosest(ranked: Iterable[int | None]) -> int:
    return min(level for level in ranked if level)


@dataclass(frozen=True)
class _Levels:
    """The `%left`, `%right` and `%nonassoc` lines, counted from 1, as they bear on one rule.

    `ranked` is everywhere the tokens of the infix and postfix operators, by level, with
    None for those that have no level.
    """

    grammar: Grammar
    sets: Sets
    rule: Rule

    def operators(self, candidates: Mapping[Rule, list[Rule]]) -> Operators | None:
        """`candidates` may be of the rule's family, each with those that are parts of it."""
        alternatives = [a for rule in candidates for a in rule.alternatives]
        tokens = {a: self.operator_tokens(a) for a in alternatives}
        ranked: dict[int | None, int] = defaultdict(int)
        for alternative in filter(self.left_operand, alternatives):
            for level, kinds in tokens[alternative].items():
                ranked[level] |= kinds
        if not any(ranked):
            return None
        variants = {
            a: tuple(self.variants(a, t, ranked)) for a, t in tokens.items() if t
        }
        if not any(v.min_precedence for each in variants.values() for v in each):
            return None
        unranked = ranked.pop(None, 0)
        owners = (
            r for r in candidates if not variants.keys().isdisjoint(r.alternatives)
        )
        family = tuple(ancestors(owners, candidates))
        resolved = union(ranked.values()) & ~unranked
        faults = tuple(self.nonassoc_warnings(ranked))
        return Operators(family, variants, resolved, _loosest(ranked), faults)

    def nonassoc_warnings(
        self, ranked: Mapping[int | None, int]
    ) -> Iterator[Diagnostic]:
        """`%nonassoc` bars a token, so it bars looser operators that begin with it too."""
        looser = 0
        for number, level in enumerate(self.grammar.levels, 1):
            kinds = ranked.get(number, 0)
            if level.associativity == "nonassoc" and kinds & looser:
                token = self.sets.names(kinds & looser)[0]
                yield warning(
                    Code.BAD_DIRECTIVE,
                    f"in {self.rule.name}, this refuses any {token} after an operator of"
                    " this level, even where it begins a looser operator",
                    level.span,
                    "to accept that, make this line %left",
                )
            looser |= kinds

    def is_operand(self, part: Expression) -> bool:
        return isinstance(part, Nonterminal) and part.name == self.rule.name

    def left_operand(self, alternative: Alternative) -> Expression | None:
        first = next(unlabelled(alternative.body), None)
        return first if first and self.is_operand(first) else None

    def right_operands(self, alternative: Alternative) -> tuple[Expression, ...]:
        left = self.left_operand(alternative)
        ends = last_symbols(alternative.body)
        return tuple(end for end in ends if self.is_operand(end) and end is not left)

    def before_tail(
        self, alternative: Alternative, operators: int
    ) -> Expression | None:
        """The operand before an optional end that is no operator: `e ("else" e)?`."""
        for item in reversed(list(unlabelled(alternative.body))[1:]):
            if self.is_operand(item):
                return item
            if item not in self.sets.nullable or self.sets.first[item] & operators:
                break
        return None

    def operator_tokens(self, alternative: Alternative) -> dict[int | None, int]:
        """The tokens that an alternative's operator can start with, by level."""
        left = self.left_operand(alternative)
        if not (
            left or self.right_operands(alternative) or self.before_tail(alternative, 0)
        ):
            return {}
        kinds = self.sets.follow[left] if left else self.sets.first[alternative.body]
        groups: dict[int | None, int] = defaultdict(int)
        if not alternative.precedence:
            for level, line in enumerate(self.grammar.levels, 1):
                if shared := kinds & union(
                    self.sets.masks.get(n, 0) for n in line.names
                ):
                    groups[level] |= shared
                    kinds &= ~shared
        if kinds:
            groups[level_of(alternative, self.grammar) or None] |= kinds
        return groups

    def variants(
        self,
        alternative: Alternative,
        groups: Mapping[int | None, int],
        ranked: Mapping[int | None, int],
    ) -> Iterator[Variant]:
        """One for each of the `groups` that `operator_tokens` gives."""
        left, last = self.left_operand(alternative), self.right_operands(alternative)
        inner = self.before_tail(alternative, union(ranked.values()))
        for level, kinds in groups.items():
            min_precedence = level_of(alternative, self.grammar) or level
            barred, right = 0, last
            if min_precedence:
                associativity = self.grammar.levels[min_precedence - 1].associativity
                if associativity == "nonassoc":
                    barred = ranked.get(min_precedence, 0)
                min_precedence += associativity != "right"
                # If it shuts any operator out, it could miss its optional end.
                if inner and inner not in last and min_precedence <= _loosest(ranked):
                    right += (inner,)
            yield Variant(
                kinds if len(groups) > 1 else ALL,
                left,
                level if left else None,
                right,
                min_precedence if right else None,
                barred,
            )
