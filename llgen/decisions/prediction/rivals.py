"""The threads of a choice that only a prediction tells apart, and their edges."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import or_

from llgen.decisions.environment import Option, Rivals
from llgen.decisions.threads import Thread, Threads
from llgen.ir import flow
from llgen.ir.flow import Guard, Predicted, Prediction


def overlapping(
    threads: Iterable[Thread], tokens: Callable[[Thread], int]
) -> list[Threads]:
    """The largest sets of two or more threads that first tokens link, each in order."""
    threads = list(threads)
    unions: list[int] = []
    for thread in threads:
        own = tokens(thread)
        linked = sum(union for union in unions if union & own)
        unions = [union for union in unions if not union & own] + [linked | own]
    found = (tuple(t for t in threads if tokens(t) & union) for union in unions)
    return [rivals for rivals in found if len(rivals) > 1]


def predicting_options(
    rivals: Rivals, tokens: Callable[[Thread], int]
) -> Iterator[Option]:
    """The edges for all but the last rival, which takes what they leave."""
    firsts = [reduce(or_, map(tokens, threads)) for threads in rivals]
    ranked = any(flow.is_rank(t.point) for threads in rivals for t in threads)
    if len(rivals) > 2 and not ranked:
        ahead = ((reduce(or_, firsts[:-1]), None),)
        yield Option(ahead, (), rivals[0], rivals=rivals[1:])
        return
    # An operator below min_precedence must leave its input to the edges after it.
    for index, threads in enumerate(rivals[:-1]):
        tests: tuple[flow.Test, ...] = ()
        match threads:
            case (Thread(Guard() as guard) as thread,) if flow.is_rank(guard):
                tests, threads = guard.tests, (thread.at(guard.next),)
        if not tests or firsts[index] & reduce(or_, firsts[index + 1 :]):
            tests += (Predicted(Prediction(threads[0].trail[0].branch.rule)),)
        yield Option(((firsts[index], None),), tests, threads, firsts[index])
