"""What may be done to decide a method, and what has been decided for it so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from llgen.analysis.choices import Branch, Conflict, Resolution
from llgen.ir.flow import Point


class Keywords(Enum):
    """What becomes of a soft keyword where a name fits too."""

    FACTOR = auto()  # it is a token like any other; the fastest, where it works
    PREDICT = auto()  # it wins if it leads to a whole parse
    PREFER = auto()  # it wins if the next k tokens fit it


@dataclass(frozen=True)
class Policy:
    """Methods test up to `k` tokens. Past that, a choice `predicts` or is a conflict.

    `steps` is the budget for building one method. `estimated_lines` is the length of a
    graph as `if` and `while` statements, or None if it cannot be written so.
    """

    k: int
    predicts: bool
    keywords: Keywords
    steps: int
    estimated_lines: Callable[[Point], int | None]


class Record(NamedTuple):
    """For `--explain`: the strategies that were tried on two branches, and their answers.

    `choice` is a branch of the choice that was being decided. The `branches` belong to it,
    or to a later one that factoring reached; there are none if a review changed the plan.
    """

    choice: Branch | None
    branches: tuple[Branch, ...]
    tokens: int
    tried: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Plan:
    """The decisions for a method's choices where factoring will not do.

    A method is a function of its plan. Each strategy in `strategies/in_method.py`
    returns a plan with one more decision, and none is ever taken back.
    """

    keywords: Keywords
    # The tokens that a branch has lost to another.
    excluded: Mapping[Branch, int] = field(default_factory=dict)
    # The branches to predict, and whether it is known that no input has two trees there.
    predicted: Mapping[Branch, bool] = field(default_factory=dict)
    # Those of them whose inner predicates are left for the prediction to test.
    opaque: frozenset[Branch] = frozenset()
    predicts_all: bool = False
    # Whether two branches that %greedy tells apart are factored within a prediction.
    factors_greedy: bool = True

    # What these decisions amount to.
    resolutions: tuple[Resolution, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    follow_clashes: int = 0  # undecided tokens that can also follow the rule
    has_inner_clash: bool = False  # whether any other clash was undecided
    records: tuple[Record, ...] = ()
