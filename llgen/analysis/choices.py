"""Choices that one token does not decide, and what became of them."""

from dataclasses import dataclass
from enum import Enum, auto

from llgen.grammar.model import Choice, Grammar, Repeat, Rule


@dataclass(frozen=True, slots=True)
class Branch:
    """One branch of a choice of the grammar as written.

    At a Rule or Choice, `index` is the index of an alternative or option. At a Repeat
    it is 0 to go on and None to stop. After a whole left-recursive rule has been read,
    a `resumed` branch takes it as the left corner of alternative `index` of `point`; the
    branch that lets it end has that rule as its `point` and None as its `index`.
    """

    rule: Rule
    point: Rule | Choice | Repeat
    index: int | None
    resumed: bool = False


class Obstacle(Enum):
    """Why a conflict stands."""

    LOOKAHEAD = auto()  # neither k tokens nor factoring tell the branches apart
    TWO_TREES = auto()  # both read the same symbols and build different results
    BUDGET = auto()  # factoring did not come to an end within its budget
    LEFT_RECURSION = auto()  # no loop can serve; both branches are its alternative
    HIDDEN_CODE = auto()  # as that, for an action or predicate before the recursion


@dataclass(frozen=True, slots=True)
class Conflict:
    """Two branches that llgen cannot choose between on the terminals `tokens`."""

    branches: tuple[Branch, Branch]
    tokens: tuple[str, ...]
    obstacle: Obstacle


class Technique(Enum):
    """How a conflict was resolved."""

    LOOP = auto()  # left recursion; both branches are the recursive alternative
    PRECEDENCE = auto()  # likewise
    FACTORING = auto()
    LOOKAHEAD = auto()
    CONTEXT = auto()  # lookahead, in a copy of the rule for each calling context
    PREDICTION = auto()  # at run time; no input fits both
    ORDER = auto()  # likewise, but the first branch wins if some input does
    GOING_ON = auto()  # by %ordered, where the first branch is sure to serve
    GREEDY = auto()  # the first branch wins
    SHIFT = auto()  # by levels of precedence, the first branch goes on
    REDUCE = auto()  # by levels of precedence, the second branch may not go on
    PREDICATE = auto()  # the first branch has the predicate
    SOFT_KEYWORD = auto()  # the first branch takes the token as a keyword

    @property
    def is_by_levels(self) -> bool:
        return self is Technique.SHIFT or self is Technique.REDUCE

    @property
    def is_directed(self) -> bool:
        """Whether a directive or predicate lets one branch win on input that fits both."""
        others = Technique.GREEDY, Technique.PREDICATE, Technique.SOFT_KEYWORD
        return self.is_by_levels or self in others


@dataclass(frozen=True, slots=True)
class Resolution:
    """Two branches that `technique` tells apart on `tokens`, looking `depth` tokens ahead."""

    branches: tuple[Branch, Branch]
    tokens: tuple[str, ...]
    technique: Technique
    depth: int = 1


def is_ordered(grammar: Grammar, branches: tuple[Branch, Branch]) -> bool:
    """Whether `%ordered` says that the first of two branches wins a tie."""
    return any(branch.rule.name in grammar.ordered for branch in branches)
