"""How a choice is decided: by the first strategy that can, the cheapest at run time first.

One token decides a choice whose branches begin with different tokens. For the others
there are three ordered lists, from the narrowest view to the widest:

    at_token.py      two readings that can take the same next token
    in_method.py     a choice of one method, where those have failed
    across_rules.py  the whole grammar, where a choice depends on a rule's callers

A strategy is a function with no effect but the work that it is charged for. It returns a
`Decision`, or a `Reason` why it was passed over. `llgen check --explain` prints both,
under the function's name.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

Choice = TypeVar("Choice")
Result = TypeVar("Result")

Reason = str
NOT_APPLICABLE = ""  # the reason of a strategy for something that is not in play here
Tried = tuple[tuple[str, str], ...]  # the name of each strategy, and its answer


class Decision(NamedTuple, Generic[Result]):
    result: Result
    summary: str


def first_decision(
    strategies: Iterable[Callable[[Choice], Decision[Result] | Reason]], choice: Choice
) -> tuple[Result | None, Tried]:
    """The result of the first strategy that decides a choice, and all the answers so far."""
    tried: Tried = ()
    for strategy in strategies:
        answer = strategy(choice)
        if not isinstance(answer, Reason):
            return answer.result, (
                *tried,
                (strategy.__name__, f"yes: {answer.summary}"),
            )
        tried += ((strategy.__name__, answer and f"no: {answer}"),)
    return None, tried
