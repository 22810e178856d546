"""Copies of a rule's function for each calling context, which full LL(k) needs."""

from collections import Counter

from llgen.decisions.lookahead import Strings
from llgen.grammar.budget import OverBudget
from llgen.grammar.model import Grammar

_MAX_COPIES = 200


class Contexts:
    """Names the functions. Only the rules in `copied` get more than one."""

    def __init__(self, grammar: Grammar, copied: frozenset[str] = frozenset()) -> None:
        self.grammar = grammar
        self.copied = copied
        self.names: dict[tuple[str, Strings | None], str] = {}
        self.counts: Counter[str] = Counter()
        self.of: dict[str, tuple[str, Strings | None]] = {}

    def name(self, rule: str, context: Strings | None) -> str:
        """The function for a rule that these strings, or else any, can follow."""
        if (rule, context) not in self.names:
            self.counts[rule] += 1
            if len(self.names) - len(self.counts) > _MAX_COPIES:
                raise OverBudget
            number = self.counts[rule]
            name = self.grammar.copy_name(rule, str(number)) if number > 1 else rule
            self.names[rule, context], self.of[name] = name, (rule, context)
        return self.names[rule, context]
