"""Two leftmost derivations of one sentence, which prove a grammar ambiguous.

Earley's algorithm builds a parse forest that keeps at most two origins for each node.
A node's first origin is made of older nodes, so first origins always give a finite
tree, even in a grammar with cycles. Cubic in the sentence at worst.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from llgen.analysis.parse_table import ParseTable
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget

# A tree in pre-order: the production of each inner node, and each leaf's terminal.
Derivation = tuple[Production | str, ...]


class TwoTrees(NamedTuple):
    sentence: tuple[str, ...]
    one: Derivation
    other: Derivation


@dataclass(eq=False, slots=True)
class _Node:
    """A stretch of the sentence, read as a rule or as the front of a production."""

    origins: list[tuple["_Node | Production | str", ...]] = field(default_factory=list)


_Item = tuple[Production, int, int]  # with its dot, and the place where it began


def two_trees(
    table: ParseTable, sentence: Sequence[str], budget: Budget
) -> TwoTrees | None:
    """None unless the sentence has two trees from one start. May be OverBudget."""
    masks = table.sets.masks
    for start in table.bnf.written.starts:
        root = _forest(table, start, [masks.get(name, 0) for name in sentence], budget)
        if root is None:
            continue
        one, fork = _unfold(root, None, budget)
        if fork is None:
            continue
        other, _ = _unfold(root, fork, budget)
        leaves = ([s for s in tree if isinstance(s, str)] for tree in (one, other))
        # Where terminals overlap, one token has to serve both trees.
        if all(masks[a] & masks[b] for a, b in zip(*leaves, strict=True)):
            return TwoTrees(tuple(sentence), one, other)
    return None


def _forest(
    table: ParseTable, start: str, tokens: list[int], budget: Budget
) -> _Node | None:
    rules, masks = table.bnf.rules, table.sets.masks
    items: list[dict[_Item, _Node]] = [{} for _ in range(len(tokens) + 1)]
    queues: list[list[_Item]] = [[] for _ in items]
    waiting: dict[tuple[str, int], list[_Item]] = defaultdict(list)
    complete: dict[tuple[str, int, int], _Node] = {}

    def add(place: int, item: _Item, *origin: _Node | Production | str) -> None:
        budget.spend()
        if item not in items[place]:
            items[place][item] = _Node()
            queues[place].append(item)
        if len(items[place][item].origins) < 2:
            items[place][item].origins.append(origin)

    def advance(item: _Item, place: int, end: int, over: _Node | str) -> None:
        production, dot, began = item
        add(end, (production, dot + 1, began), items[place][item], over)

    def predict(rule: str, place: int) -> None:
        for production in rules[rule]:
            if (production, 0, place) not in items[place]:
                add(place, (production, 0, place), production)

    predict(start, 0)
    for place, queue in enumerate(queues):
        for item in queue:
            production, dot, began = item
            if dot == len(production.body):
                node = complete.setdefault((production.head, began, place), _Node())
                node.origins.append((items[place][item],))
                if len(node.origins) == 1:
                    for caller in waiting[production.head, began]:
                        advance(caller, began, place, node)
            elif (symbol := production.body[dot]) in rules:
                if not waiting[symbol, place]:
                    predict(symbol, place)
                waiting[symbol, place].append(item)
                if empty := complete.get((symbol, place, place)):
                    advance(item, place, place, empty)
            elif place < len(tokens) and masks[symbol] & tokens[place]:
                advance(item, place, place + 1, symbol)
    return complete.get((start, 0, len(tokens)))


def _unfold(
    root: _Node, fork: _Node | None, budget: Budget
) -> tuple[Derivation, _Node | None]:
    """The tree of first origins, but for one turn at `fork`; and its first fork."""
    tree: list[Production | str] = []
    first_fork = None
    stack: list[_Node | Production | str] = [root]
    while stack:
        budget.spend()
        top = stack.pop()
        if not isinstance(top, _Node):
            tree.append(top)
        elif top is fork:
            stack += reversed(top.origins[1])
            fork = None
        else:
            stack += reversed(top.origins[0])
            if first_fork is None and len(top.origins) > 1:
                first_fork = top
    return tuple(tree), first_fork
