"""A bound on a search. It counts steps, not time, so every machine gives one answer."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class OverBudget(Exception):
    """A search has done all the work that it may."""


@dataclass(slots=True)
class Budget:
    """The steps that are left. What `share` charges to it, it charges to `parent` too."""

    steps: int
    parent: Budget | None = None

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OverBudget

    def affords(self, steps: int = 1) -> bool:
        """As `spend`, for a search that keeps what it has found so far."""
        self.steps -= steps
        return self.steps >= 0

    @contextmanager
    def share(self, steps: int) -> Iterator[Budget]:
        """A budget for one part of the work, whose use is charged here afterwards.

        The part may overdraw this budget: that raises nothing, and shows in `steps`.
        """
        part = Budget(steps)
        try:
            yield part
        finally:
            account: Budget | None = self
            while account:
                account.steps -= steps - part.steps
                account = account.parent
