"""Where parsing starts where `%start` does not say."""

from collections.abc import Iterable, Sequence

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Rule, callees
from llgen.grammar.source import Source, Span
from llgen.grammar.wording import operand
from llgen.notations.assembly.definitions import Definitions, needed_by
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import Draft

_MOST_COMPARED = 100


def chosen_starts(
    wanted: Sequence[str], rules: Sequence[Rule], source: Source, faults: Faults
) -> tuple[str, ...]:
    """The start rules that an option names."""
    known = dict.fromkeys(rule.name for rule in rules)
    for name in wanted:
        if name not in known:
            message = f"there is no rule {name} to start from"
            advice = did_you_mean(name, known)
            faults.stop(Code.UNDEFINED, message, Span(source, 0, 0), advice)
    return tuple(dict.fromkeys(wanted))


def needed_by_starts(
    definitions: Definitions, draft: Draft, chosen: Sequence[str]
) -> Definitions:
    """The part of a standard that the named start rules need, if any are named.

    The tokens of its other rules would take text from those of this part.
    """
    starts = chosen or draft.operands("%start")
    if not starts or not all(name in definitions for name in starts):
        return definitions
    needed = set(
        needed_by([*starts, *draft.operands(), *draft.ignored_names], definitions)
    )
    return {name: each for name, each in definitions.items() if name in needed}


def reached(rules: Sequence[Rule], *starts: str) -> list[str]:
    by_name = {rule.name: rule for rule in rules}
    return reachable(starts, lambda name: callees(by_name[name], predicates=True))


def without_spent(
    rules: Sequence[Rule], starts: Sequence[str], used: Iterable[str]
) -> tuple[Rule, ...]:
    """Without the rules that were `used`, as by an exception, and now are called by none."""
    spent = set(used) - {*starts}
    spent -= set(
        reached(rules, *(rule.name for rule in rules if rule.name not in spent))
    )
    return tuple(rule for rule in rules if rule.name not in spent)


def note_small_start(
    rules: Sequence[Rule], starts: Sequence[str], faults: Faults
) -> None:
    """A standard that builds up from its smallest parts does not begin with its goal."""
    sizes = {name: len(reached(rules, name)) for name in starts[:_MOST_COMPARED]}
    largest = max(sizes, key=sizes.__getitem__)
    if sizes[largest] > 3 * sizes[starts[0]]:
        message = (
            f"parsing starts from the first rule, {operand(starts[0])};"
            f" for the largest, add the line %start {operand(largest)}"
        )
        faults.add(Diagnostic("note", Code.UNREACHABLE, message, rules[0].span))


def default_starts(
    rules: Sequence[Rule], notation: str, *, every: bool = False, headless: bool = False
) -> tuple[str, ...]:
    """With `every`, any unused rule too. In a `headless` file the first rule is a token."""
    first = rules[0].name
    if notation in ("llg", "lark"):
        return ("start" if any(rule.name == "start" for rule in rules) else first,)
    used = {name for rule in rules for name in callees(rule) if name != rule.name}
    unused = [rule.name for rule in rules if rule.name not in used]
    if headless:
        first = max(
            unused[-_MOST_COMPARED:] or [first],
            key=lambda name: len(reached(rules, name)),
        )
    # pgen's parsers start from whichever rule the caller names
    if every or notation == "pgen":
        return tuple(dict.fromkeys((first, *unused)))
    return ("start" if "start" in unused else first,)
