"""The table that `to_lark` reads."""

from collections import defaultdict
from dataclasses import dataclass

from llgen.grammar.derivability import Part, leading, structure
from llgen.grammar.graphs import bits, reachable
from llgen.grammar.model import Rule, Shape, Terminal
from llgen.lowering.facts import Facts
from llgen.semantics.recipes import Product


@dataclass(frozen=True, slots=True)
class LarkNames:
    """The arguments of the runtime's `_LarkNames`."""

    types: dict[str, str]
    aliases: list[str]
    lost: list[dict[int, list[str]]]


def lark_names(facts: Facts) -> LarkNames:
    grammar = facts.grammar
    renamed = (t for t in grammar.tokens if t.lark_name not in ("", t.name))
    aliases = {a.alias for rule in grammar.rules for a in rule.alternatives if a.alias}
    return LarkNames(
        {token.name: token.lark_name for token in renamed},
        sorted(aliases),
        [_lost_tokens(facts, last) for last in (False, True)],
    )


def _lost_tokens(facts: Facts, last: bool) -> dict[int, list[str]]:
    """The tokens that a `?rule` can drop at its start, or with `last` at its end.

    Lark counts them in a node's position. Each comes with the kinds of node that have
    it at that end themselves.
    """
    grammar, sets = facts.grammar, facts.sets

    inside = {p: inner[:: -1 if last else 1] for p, inner in structure(grammar).items()}

    def at_end(part: Part) -> tuple[Part, ...]:
        has_own_node = isinstance(part, Rule) and part.shape is not Shape.SPLICE
        return () if has_own_node else leading(inside, sets.nullable, part)

    lost: set[int] = set()
    owners: dict[int, set[str]] = defaultdict(set)
    for rule in grammar.rules:
        for alternative in rule.alternatives if rule.shape is not Shape.SPLICE else ():
            body: Part = alternative.body
            product = facts.meaning.recipes[alternative].product
            for part in reachable([body], at_end):
                if isinstance(part, Terminal) and not part.keep:
                    for kind in bits(sets.masks[part.name]):
                        if product is not Product.VALUES:
                            owners[kind].add(alternative.alias or rule.kind)
                        if product in (Product.VALUES, Product.NODE_OR_CHILD):
                            lost.add(kind)
    return {kind: sorted(owners[kind]) for kind in sorted(lost)}
