"""The productions that Lark makes of a grammar's rules.

It multiplies out groups, options and counts, and gives each loop over `b` the rule
`L: b | L b`. A symbol is a token's kind or, after all those, a rule's or loop's number.
"""

from collections.abc import Hashable, Mapping

from llgen.grammar.budget import Budget
from llgen.grammar.graphs import components
from llgen.grammar.limits import LALR_STEPS
from llgen.grammar.model import (
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
)

Body = tuple[int, ...]


class Productions:
    """Those that the start rules reach. Making them may be OverBudget.

    Production `p` derives `bodies[p]` from `heads[p]`, and `of[head][body]` is `p` again.
    Each of `roots` is a production that derives a start rule and then the end of input.
    """

    def __init__(self, grammar: Grammar, masks: Mapping[str, int]) -> None:
        self.kinds = {name: mask.bit_length() - 1 for name, mask in masks.items()}
        self.first_rule = max(self.kinds.values()) + 1
        self.rules: dict[int, Rule] = {}
        self.owners: dict[int, Rule] = {}  # of a loop, the first rule that has it
        self.heads: list[int] = []
        self.bodies: list[Body] = []
        self.of: dict[int, dict[Body, int]] = {}
        self.has_doubles = False  # whether two paths through a rule give one production
        self._grammar = grammar
        self._current = grammar.rules[0]
        self._symbols: dict[Hashable, int] = {}
        self._waiting: list[tuple[int, Rule]] = []
        self.budget = Budget(LALR_STEPS)
        self.starts = [self.symbol(grammar.rule[name]) for name in grammar.starts]
        for symbol, rule in self._waiting:
            self._current = self.owners[symbol] = rule
            for alternative in rule.alternatives:
                self._add(symbol, self._expanded(alternative.body))
        self.roots = list(range(len(self.heads), len(self.heads) + len(self.starts)))
        for start in self.starts:
            self._add(self._new(object()), [(start, 0)])

    def symbol(self, part: Rule | Terminal | Nonterminal | Repeat) -> int:
        """A `Repeat` is a loop, and stands for one round or more."""
        if isinstance(part, Terminal):
            return self.kinds[part.name]
        if isinstance(part, Nonterminal):
            part = self._grammar.rule[part.name]
        key = part.shared if isinstance(part, Repeat) and part.shared else part
        if key not in self._symbols:
            symbol = self._new(key)
            if isinstance(part, Rule):
                self.rules[symbol] = part
                self._waiting.append((symbol, part))
            else:
                self.owners[symbol] = self._current
                rounds = self._expanded(part.item)
                self._add(symbol, [*rounds, *((symbol, *body) for body in rounds)])
        return self._symbols[key]

    def priority(self, production: int) -> int:
        """That of its rule, as in `name.2:`. A loop has none."""
        rule = self.rules.get(self.heads[production])
        return rule.priority if rule else 0

    def nullable(self) -> set[int]:
        found: set[int] = set()
        while more := {
            head
            for head, bodies in self.of.items()
            if head not in found and any(map(found.issuperset, bodies))
        }:
            found |= more
        return found

    def hides_left_recursion(self) -> bool:
        """Whether a rule can come back to itself behind one that is empty."""
        nullable = self.nullable()
        corners: dict[int, list[int]] = {head: [] for head in self.of}
        hidden = []
        for head, body in zip(self.heads, self.bodies, strict=True):
            for index, symbol in enumerate(body):
                if symbol in self.of:
                    corners[head].append(symbol)
                    hidden += [(head, symbol)] * bool(index)
                if symbol not in nullable:
                    break
        groups = components(self.of, corners.__getitem__)
        group = {symbol: n for n, members in enumerate(groups) for symbol in members}
        return any(group[head] == group[symbol] for head, symbol in hidden)

    def _new(self, key: Hashable) -> int:
        symbol = self._symbols[key] = self.first_rule + len(self._symbols)
        self.of[symbol] = {}
        return symbol

    def _add(self, head: int, bodies: list[Body]) -> None:
        for body in bodies:
            self.has_doubles |= body in self.of[head]
            if body not in self.of[head]:
                self.of[head][body] = len(self.heads)
                self.heads.append(head)
                self.bodies.append(body)

    def _expanded(self, expression: Expression) -> list[Body]:
        """Each string of symbols that a part stands for: `a b?` gives `a` and `a b`."""
        match expression:
            case Terminal() | Nonterminal():
                return [(self.symbol(expression),)]
            case Sequence(items):
                bodies: list[Body] = [()]
                for item in items:
                    bodies = self._product(bodies, self._expanded(item))
                return bodies
            case Choice(options):
                return [body for option in options for body in self._expanded(option)]
            case Repeat(_, least, None):
                return [(self.symbol(expression),)] + [()] * (least == 0)
            case Repeat(item, least, int(most)):
                once = self._expanded(item)
                counted: list[list[Body]] = [[()]]
                for _ in range(most):
                    counted.append(self._product(counted[-1], once))
                return [body for bodies in counted[least:] for body in bodies]
        raise AssertionError("a grammar with labels or predicates is not Lark's")

    def _product(self, heads: list[Body], tails: list[Body]) -> list[Body]:
        size = len(tails) * sum(map(len, heads)) + len(heads) * sum(map(len, tails))
        self.budget.spend(len(heads) * len(tails) + size // 8)
        found = list(dict.fromkeys(head + tail for head in heads for tail in tails))
        self.has_doubles |= len(found) < len(heads) * len(tails)
        return found
