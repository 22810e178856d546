"""How many values a part of an alternative leaves behind."""

from collections.abc import Callable, Iterator

from llgen.grammar.model import (
    Choice,
    Expression,
    Label,
    Nonterminal,
    Repeat,
    Sequence,
    Terminal,
    parts,
    walk,
)

# The least and the most, where 2 stands for any greater number.
Count = tuple[int, int]
ZERO: Count = (0, 0)
ONE: Count = (1, 1)
MANY: Count = (0, 2)


def count(expression: Expression, own: Callable[[Expression], Count | None]) -> Count:
    """`own` gives the count of what it knows, and None for what is to be looked into.

    For an optional part it gives the count when the part is absent.
    """
    known = own(expression)
    if known is not None and not isinstance(expression, Repeat):
        return known
    inner = [count(part, own) for part in parts(expression)]
    match expression:
        case Choice():
            return min(low for low, _ in inner), max(high for _, high in inner)
        case Repeat(least=least, most=most):
            low, high = inner[0]
            if known is not None:
                return min(low, known[0]), max(high, known[1])
            return min(2, low * least), min(2, high * (2 if most is None else most))
        case _:
            return (
                min(2, sum(low for low, _ in inner)),
                min(2, sum(high for _, high in inner)),
            )


def top_level(expression: Expression) -> Iterator[Expression]:
    """The items that every parse goes through once, with needless brackets removed."""
    if isinstance(expression, Sequence):
        for item in expression.items:
            yield from top_level(item)
    else:
        yield expression


def unlabelled(expression: Expression) -> Iterator[Expression]:
    """As `top_level`, but also looking through labels."""
    for item in top_level(expression):
        if isinstance(item, Label):
            yield from unlabelled(item.item)
        else:
            yield item


def in_tree(expression: Expression) -> list[Expression]:
    """The symbols and placeholders that become children of a generic node."""
    return [
        part
        for part in walk(expression)
        if isinstance(part, Nonterminal)
        or (isinstance(part, Terminal) and part.keep)
        or (isinstance(part, Repeat) and part.placeholders)
    ]


def under_label(expression: Expression) -> list[Expression]:
    """The symbols that a label takes: punctuation only where there is nothing else."""
    if not isinstance(expression, Sequence):
        if isinstance(expression, Terminal | Nonterminal):
            return [expression]
        return [symbol for part in parts(expression) for symbol in under_label(part)]
    valued = [
        item
        for item in expression.items
        if any(not isinstance(part, Repeat) for part in in_tree(item))
    ]
    return [
        symbol for item in valued or expression.items for symbol in under_label(item)
    ]
