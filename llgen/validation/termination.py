"""Rules and loops that never end, or can go round without reading anything."""

from collections.abc import Iterator, Set
from functools import partial

from llgen.grammar.codes import Code
from llgen.grammar.derivability import Part, Structure, alone, productive
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.graphs import components, cycles, round_trip
from llgen.grammar.limits import MAX_EMPTY_NODES
from llgen.grammar.model import (
    Choice,
    Grammar,
    Label,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
)
from llgen.grammar.wording import chain, listed, quoted, style_of, written


def unproductive_rules(
    grammar: Grammar, inside: Structure, used: Set[Rule]
) -> Iterator[Diagnostic]:
    """One diagnostic for each cycle of rules that is unproductive by its own fault."""
    fine = productive(inside)
    stuck = [rule for rule in grammar.rules if rule not in fine]
    if not stuck:
        return
    # ANTLR says nothing of such a rule, and its parser just never gets through it.
    is_only_a_warning = grammar.allows_unproductive_rules and all(
        grammar.rule[name] in fine for name in grammar.starts
    )
    found_cycles = components(
        list[Part](stuck), lambda p: [c for c in inside[p] if c not in fine]
    )
    component_of = {
        part: index for index, cycle in enumerate(found_cycles) for part in cycle
    }
    # If all other cycles were fixed, which would still match nothing?
    outward = [
        part
        for part in component_of
        if isinstance(part, Nonterminal)
        and component_of[part] != component_of[inside[part][0]]
    ]
    fine = productive(inside, outward)
    culprits: dict[int, list[Rule]] = {}
    for rule in stuck:
        if rule not in fine:
            culprits.setdefault(component_of[rule], []).append(rule)
    style = style_of(grammar)
    for rules in culprits.values():
        names = [style.name(rule.name) for rule in rules]
        these = f"rule{'s' * (len(rules) > 1)} {listed(names)}"
        needs = f"{names[0]} again" if len(rules) == 1 else "one of these rules again"
        yield Diagnostic(
            "error" if rules[0] in used and not is_only_a_warning else "warning",
            Code.UNPRODUCTIVE,
            f"{these} can match no input: every alternative needs {needs}",
            rules[0].span,
            help=f"add an alternative that does without {listed(names)}",
        )


def cyclic_rules(
    grammar: Grammar, inside: Structure, nullable: Set[Part]
) -> Iterator[Diagnostic]:
    """One diagnostic for each set of rules that derive one another and nothing more."""
    only = partial(alone, inside, nullable)
    found = cycles(list[Part](grammar.rules), only)
    fine = productive(inside) if found else frozenset()
    style = style_of(grammar)
    for component in found:
        rules = [part for part in component if isinstance(part, Rule)]
        rule = min(rules, key=lambda rule: rule.span.start)
        if rule not in fine:
            continue
        trip = round_trip(rule, set(component), only)
        names = [style.name(part.name) for part in trip if isinstance(part, Rule)]
        beside = dict.fromkeys(
            quoted(item)
            for part, after in zip(trip, trip[1:], strict=False)
            if isinstance(part, Sequence)
            for item in part.items
            if item is not after
        )
        notes = [f"the cycle is {chain([*names, names[0]])}"]
        if beside:
            notes.append(f"it reads nothing because {listed(beside)} can be empty")
        notes.append(f"so whatever {names[0]} matches has endlessly many trees")
        fix = "remove one step of the cycle"
        if beside:
            fix = f"make {listed(beside, 'or')} match at least one token here"
        message = f"rule {names[0]} can derive just itself"
        yield Diagnostic("error", Code.CYCLE, message, trip[1].span, tuple(notes), fix)


def nullable_loops(
    grammar: Grammar, inside: Structure, nullable: Set[Part]
) -> Iterator[Diagnostic]:
    style = style_of(grammar)
    for part in inside:
        if not (isinstance(part, Repeat) and part.most is None):
            continue
        if part.item not in nullable:
            continue
        item = part.item
        while isinstance(item, Sequence | Label) and len(inside[item]) == 1:
            item = item.item if isinstance(item, Label) else item.items[0]
        match item:
            case Repeat(inner) if inner not in nullable and item.least == 0:
                loop = style.group([written(inner)], repeated=True)
                fix = f"the loop already allows for none, so write: {loop}"
            case Nonterminal(name):
                fix = f"make rule {style.name(name)} match at least one token"
            case Choice(options):
                empty = [quoted(option) for option in options if option in nullable]
                fix = f"make {listed(empty)} match at least one token"
            case _:
                fix = "make each round of the loop match at least one token"
        message = f"this loop could go round for ever: {quoted(item)} can be empty"
        yield error(Code.NULLABLE_LOOP, message, part.span, fix)


def huge_empty_trees(
    grammar: Grammar, inside: Structure, nullable: Set[Part], used: Set[Rule]
) -> Iterator[Diagnostic]:
    """The innermost rule that builds too many nodes when it reads nothing.

    A few rules like `a: b b` make that number exponential, and no parse would end.
    """

    def entered(part: Part) -> list[Part]:
        skipped = isinstance(part, Repeat) and part.least == 0
        return [] if skipped else [c for c in inside[part] if c in nullable]

    roots: list[Part] = [r for r in grammar.rules if r in nullable and r in used]
    nodes: dict[Part, int] = {}
    for part, *others in components(roots, entered):
        if others:
            continue  # a cycle, which is a fault of its own
        inner = [nodes.get(child, 0) for child in entered(part)]
        count = sum(inner) if isinstance(part, Sequence) else max(inner, default=0)
        nodes[part] = count * (part.least if isinstance(part, Repeat) else 1)
        if isinstance(part, Rule):
            nodes[part] += 1
            if nodes[part] > MAX_EMPTY_NODES:
                name = style_of(grammar).name(part.name)
                message = (
                    f"rule {name} can match nothing with a tree of over "
                    f"{MAX_EMPTY_NODES:,} nodes"
                )
                fix = "make the rules that it calls match at least one token"
                yield error(Code.LIMIT, message, part.span, fix)
                return
