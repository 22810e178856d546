"""How the results of the two parsers differ on one text."""

from enum import Enum
from types import ModuleType
from typing import Any, NamedTuple

import lark

_PLACES = ("start_pos", "line", "column", "end_pos", "end_line", "end_column")
_SHOWN = 200
_LONGEST_PATH = 8  # the innermost rules that are named


class Kind(Enum):
    """The gravest first. The value is a heading."""

    REFUSED = "llgen refuses what Lark accepts"
    TREE = "the trees differ"
    TYPE = "a token's type differs"
    PLACE = "a position differs"
    ACCEPTED = "llgen accepts what Lark refuses"


class Difference(NamedTuple):
    """What each parser made of the text, at a node below the rules of `path`."""

    kind: Kind
    theirs: str
    ours: str
    path: tuple[str, ...] = ()


class Refusal(NamedTuple):
    message: str


def larks_result(parser: lark.Lark, text: str, start: str) -> object:
    try:
        return parser.parse(text, start)
    except lark.UnexpectedInput as error:
        return Refusal(f"an error at line {error.line}, column {error.column}")
    except (lark.LarkError, AssertionError, AttributeError, IndexError) as error:
        return Refusal(f"{type(error).__name__}: {error}")  # a fault of its own


def our_result(module: ModuleType, text: str, start: str) -> object:
    try:
        return module.to_lark(module.parse(text, start=start))
    except module.ParseError as error:
        return Refusal(f"line {error.line}, column {error.column}: {error.message}")


def difference(theirs: object, ours: object, supplied: set[str]) -> Difference | None:
    """The gravest. Tokens of `supplied` types are made up, so only their type counts.

    Nodes can end with those, so with some, only the places of tokens are compared.
    """
    if isinstance(theirs, Refusal):
        refused = isinstance(ours, Refusal)
        return (
            None if refused else Difference(Kind.ACCEPTED, theirs.message, _show(ours))
        )
    if isinstance(ours, Refusal):
        return Difference(Kind.REFUSED, _show(theirs), ours.message)
    first: dict[Kind, Difference] = {}
    waiting: list[tuple[Any, Any, tuple[str, ...]]] = [(theirs, ours, ())]
    while waiting:
        one, other, path = waiting.pop()
        found = _at_node(one, other, supplied)
        if found and found.kind not in first:
            first[found.kind] = found._replace(path=path)
        if Kind.TREE in first:
            break
        if isinstance(one, lark.Tree):
            below = (*path, str(one.data))[-_LONGEST_PATH:]
            pairs = zip(one.children[::-1], other.children[::-1], strict=True)
            waiting += ((*pair, below) for pair in pairs)
    return next((first[kind] for kind in Kind if kind in first), None)


def _at_node(one: Any, other: Any, supplied: set[str]) -> Difference | None:
    if _outline(one, supplied) != _outline(other, supplied):
        return Difference(Kind.TREE, _show(one), _show(other))
    if isinstance(one, lark.Token):
        if one.type != other.type:
            theirs, ours = (f"{token.type} {token.value!r}" for token in (one, other))
            return Difference(Kind.TYPE, theirs, ours)
        places = [] if one.type in supplied else [one, other]
    elif isinstance(one, lark.Tree) and not (supplied or other.meta.empty):
        places = [one.meta, other.meta]
    else:
        return None
    for name in _PLACES if places else ():
        values = [getattr(each, name, None) for each in places]
        if values[0] not in (None, values[1]):
            theirs, ours = (f"{name} {value} for {_show(one)}" for value in values)
            return Difference(Kind.PLACE, theirs, ours)
    return None


def _outline(item: object, supplied: set[str]) -> object:
    if isinstance(item, lark.Tree):
        return str(item.data), len(item.children)
    if isinstance(item, lark.Token):
        return "" if item.type in supplied else str(item)
    return item


def _show(item: object) -> str:
    """The beginning of a tree, as `rule(child, child)`."""
    pieces: list[str] = []
    waiting = [item]
    while waiting and sum(map(len, pieces)) <= _SHOWN:
        match each := waiting.pop():
            case lark.Tree(data, children):
                pieces.append(f"{data}(")
                waiting.append(")")
                for index, child in enumerate(reversed(children)):
                    waiting += [", "] * bool(index) + [child]
            case lark.Token():
                pieces.append(repr(str(each)))
            case _:
                pieces.append(str(each))
    text = "".join(pieces)
    return text if len(text) <= _SHOWN else text[:_SHOWN] + "..."
