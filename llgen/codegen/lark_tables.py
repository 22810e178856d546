"""The constants that `to_lark` reads."""

from collections import defaultdict
from collections.abc import Iterator

from llgen.codegen import literals
from llgen.grammar.graphs import bits, reachable
from llgen.grammar.model import (
    Expression,
    Nonterminal,
    Sequence,
    Shape,
    Terminal,
    parts,
)
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts
from llgen.semantics.recipes import Product


def lark_tables(
    facts: Facts, scanner: Scanner, constants: list[str]
) -> list[tuple[str, str]]:
    grammar = facts.grammar
    types = (
        f"{literals.string(token.name)}: {literals.string(token.lark_name)}"
        for token in grammar.tokens
        if token.lark_name not in ("", token.name)
    )
    aliases = {a.alias for rule in grammar.rules for a in rule.alternatives if a.alias}
    lost = (_lost_tokens(facts, constants, last) for last in (False, True))
    return [
        ("_LARK_TYPES: dict[str, str]", f"{{{', '.join(types)}}}"),
        ("_LARK_ALIASES: tuple[str, ...]", literals.strings(sorted(aliases))),
        ("_LARK_LOST: list[dict[int, tuple[str, ...]]]", f"[{', '.join(lost)}]"),
    ]


def _lost_tokens(facts: Facts, constants: list[str], last: bool) -> str:
    """The tokens that a `?rule` can drop at its start, or with `last` at its end.

    Lark counts them in a node's position. Each comes with the kinds of node that have
    it at that end themselves.
    """
    grammar, sets = facts.grammar, facts.sets

    def at_end(part: Expression) -> Iterator[Expression]:
        if isinstance(part, Nonterminal):
            if (rule := grammar.rule[part.name]).shape is Shape.SPLICE:
                yield from (alternative.body for alternative in rule.alternatives)
        else:
            inner = parts(part)
            for each in reversed(inner) if last else inner:
                yield each
                if isinstance(part, Sequence) and each not in sets.nullable:
                    break

    lost: set[int] = set()
    owners: dict[int, set[str]] = defaultdict(set)
    for rule in grammar.rules:
        for alternative in rule.alternatives if rule.shape is not Shape.SPLICE else ():
            body: Expression = alternative.body
            product = facts.meaning.recipes[alternative].product
            for part in reachable([body], at_end):
                if isinstance(part, Terminal) and not part.keep:
                    for kind in bits(sets.masks[part.name]):
                        if product is not Product.VALUES:
                            owners[kind].add(alternative.alias or rule.kind)
                        if product in (Product.VALUES, Product.NODE_OR_CHILD):
                            lost.add(kind)
    rows = (
        f"{constants[k]}: {literals.strings(sorted(owners[k]))}" for k in sorted(lost)
    )
    return f"{{{', '.join(rows)}}}"
