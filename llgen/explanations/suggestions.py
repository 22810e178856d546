"""The fix for a conflict, written in the grammar's own notation."""

from collections.abc import Sequence
from os.path import commonprefix

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.analysis.conflicts import branches_at, taken
from llgen.counterexamples.counterexample import Counterexample
from llgen.explanations.diagnosis import Diagnosis
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import ConflictGroup
from llgen.explanations.messages import Clash, branch_text, pair_texts, provider_of
from llgen.grammar import model
from llgen.grammar.codes import Code
from llgen.grammar.model import (
    Condition,
    Expression,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    walk_rules,
)
from llgen.grammar.wording import listed, quoted, terminals, written

FACTOR = "factor out the common beginning"
MAX_ORDERED = 4  # rules that a suggested %ordered lists
RULE_WIDTH = 160  # a longer rewritten rule is described and not shown


def with_lines(advice: str, lines: Sequence[str]) -> str:
    """Advice that ends in lines to copy. A single directive fits on the same line."""
    if len(lines) == 1 and lines[0].startswith("%"):
        return f"{advice}: {lines[0]}"
    return "\n  ".join([f"{advice}:", *lines])


def suggest_ordered(
    view: GrammarView, conflicts: Sequence[Conflict], clash: Clash
) -> str:
    """It needs no trial: it only lets stand the choice that prediction makes anyway."""
    kinds = dict.fromkeys(conflict.branches[0].rule.kind for conflict in conflicts)
    names = [view.style.name(kind) for kind in kinds]
    if len(names) > MAX_ORDERED or (names[1:] and any(" " in n for n in names)):
        names = []
    line = " ".join(["%ordered", *names])
    if any(branch.index is None for branch in clash.branches):
        return f"to go on wherever the rest can still be read, add: {line}"
    return f"to take the first alternative that leads to a whole parse, add: {line}"


def suggest_rewrite(view: GrammarView, diagnosis: Diagnosis, clash: Clash) -> str:
    """What to change in the rules themselves."""
    one = clash.branches[0]
    if clash.code is Code.EMPTY_ALTERNATIVES:
        return _one_empty(clash)
    if clash.code is Code.FIRST_FOLLOW:
        outer = provider_of(diagnosis.example) if diagnosis.example else None
        if outer and isinstance(outer.point, Repeat) and outer.point.most != 1:
            return f"put a separator between the rounds of {quoted(outer.point)}"
        part = (
            quoted(one.point) if isinstance(one.point, Repeat) else view.name(one.rule)
        )
        return f"mark where {part} ends with a token of its own"
    if diagnosis.ambiguous or clash.both_end:
        either = " or ".join(pair_texts(clash.branches))
        return f"change {either} so that no input fits both"
    return "make them differ sooner, or merge them and tell them apart after parsing"


def suggest_greedy(
    view: GrammarView,
    clash: Clash,
    counterexample: Counterexample | None,
    tokens: Sequence[str],
) -> str:
    line = f"%greedy {' '.join(tokens)}"
    opener = _opener(clash, counterexample)
    if opener and len(tokens) == 1:
        return f"to bind each {terminals(tokens)} to the nearest {terminals([opener])}, add: {line}"
    return f"to go on whenever {terminals(tokens, 'or')} comes next, add: {line}"


def _opener(clash: Clash, counterexample: Counterexample | None) -> str | None:
    """The terminal that opens a construct which clashes with another of its kind."""
    if counterexample is None or (index := counterexample.provider()) is None:
        return None
    site, context = counterexample.site, counterexample.context
    inner = [*site.sides, *(use.production for use in context[:index])]
    name = context[index].production.body[0]
    alternatives = [
        p.body for p in inner if p.branch and p.branch.point is p.branch.rule
    ]
    is_other_token = name in site.deriver.grammar.terminals and name not in clash.tokens
    return (
        name if is_other_token and any(b[:1] == (name,) for b in alternatives) else None
    )


def _one_empty(clash: Clash) -> str:
    one, other = clash.branches
    if isinstance(one.point, Repeat) and one.point.most == 1:
        return f"write it without the outer option: {written(one.point.item)}"
    if isinstance(one.point, Repeat):
        return f"make {branch_text(one)} match at least one token"
    for branch, conflicting in ((one, other), (other, one)):
        if not _items(taken(branch)):
            return f"remove the empty alternative; {branch_text(conflicting)} covers that case"
    return f"make {branch_text(one)} or {branch_text(other)} match at least one token"


def suggest_as_written(view: GrammarView, clash: Clash) -> str:
    """The textbook's rewrite towards LL(1)."""
    one = clash.branches[0]
    if clash.code is Code.EMPTY_ALTERNATIVES:
        return _one_empty(clash)
    if clash.code is Code.FIRST_FOLLOW:
        point = one.point
        part = view.name(point) if isinstance(point, Rule) else quoted(point)
        return f"write {part} together with what follows it, then {FACTOR}"
    left, right = (_items(taken(branch)) for branch in clash.branches)
    if left[:1] == right[:1]:
        return _factored(view, one)
    bodies = [taken(branch) for branch in clash.branches]
    heads = [
        b.items[0] if isinstance(b, model.Sequence) and b.items else b for b in bodies
    ]
    names = [written(head) for head in heads if isinstance(head, Nonterminal)]
    return f"write out {listed(names)} in place, then {FACTOR}" if names else FACTOR


def _factored(view: GrammarView, branch: Branch) -> str:
    """All the branches that begin as this one does, with that beginning written once."""
    style, first = view.style, _items(taken(branch))[:1]
    options = map(taken, branches_at(branch.rule, branch.point))
    alike = [option for option in options if _items(option)[:1] == first]
    bodies = list(map(_items, alike))
    shared = commonprefix(bodies)
    rests = list(dict.fromkeys(style.sequence(b[len(shared) :]) for b in bodies))
    if len(rests) == 1:
        return "remove one of the two"
    if style.extended:
        text = f"`{style.sequence([*shared, style.group(rests)])}`"
    else:
        tail = style.tail_name(branch.rule.name, view.grammar)
        text = f"`{style.sequence([*shared, tail])}`, with `{style.rule(tail, rests)}`"
    if len(text) > RULE_WIDTH:
        return FACTOR
    tails = [o.items[len(shared) :] for o in alike if isinstance(o, model.Sequence)]
    left = _left_over(view, tails, view.sets.follow[branch.point])
    return f"{FACTOR}: replace them by {text}{left}"


def _left_over(
    view: GrammarView, options: Sequence[Sequence[Expression]], follow: int
) -> str:
    """A warning if the next token would still not decide among these options."""
    seen = twice = 0
    for items in options:
        tokens = 0
        for item in items:
            tokens |= view.sets.first[item]
            if item not in view.sets.nullable:
                break
        else:
            tokens |= follow
        seen, twice = seen | tokens, twice | seen & tokens
    return (
        f"\nthat leaves a conflict on {terminals(view.tokens(twice))}" if twice else ""
    )


def suggest_for_recursion(
    view: GrammarView, group: ConflictGroup, branch: Branch
) -> str:
    cycle, style, rule = group.cycle, view.style, branch.rule
    assert cycle is not None
    name = view.name(rule)
    items_before = [
        item for items in cycle.nullable_prefixes.values() for item in items
    ]
    guarded = any(isinstance(item, Lookahead | Condition) for item in items_before)
    if guarded or Obstacle.HIDDEN_CODE in group.obstacles:
        return "write the recursion as a loop, with the predicate or action inside it"
    if items_before:
        nullable_prefixes = listed(dict.fromkeys(map(quoted, items_before)))
        return f"make {nullable_prefixes} match at least one token here, or move it out in front of {name}"
    if others := [view.name(other) for other in cycle.rules if other is not rule]:
        return (
            f"write out {listed(others)} in place where {name} begins with it,"
            " then turn the direct recursion into repetition; `llgen rewrite` does both"
        )
    bases, rounds = [], []
    advice = "turn the recursion into repetition"
    for alternative in rule.alternatives:
        items = _items(alternative.body)
        if alternative.body not in cycle.parts:
            bases.append(style.sequence(items))
        elif is_use_of(alternative.body.items[0], rule):
            rounds.append(style.sequence(items[1:]))
        else:
            return f"{advice}; `llgen rewrite` does that"
    if style.extended:
        body = style.sequence(
            [
                style.group(bases) if any(bases) else "",
                style.group(rounds, repeated=True),
            ]
        )
        lines = [style.rule(name, [body])]
    else:
        tail = style.tail_name(rule.name, view.grammar)
        lines = [
            style.rule(name, [style.sequence([base, tail]) for base in bases]),
            style.rule(tail, [*(style.sequence([r, tail]) for r in rounds), ""]),
        ]
    if max(map(len, lines)) > RULE_WIDTH:
        return f"{advice}; `llgen rewrite` does that"
    recursive = [a.body.items for a in rule.alternatives if a.body in cycle.parts]
    corners = {
        items[0].item if isinstance(items[0], Label) else items[0]
        for items in recursive
    }
    follow = int(rule.name in view.grammar.starts)
    for part in walk_rules(view.sets.reachable):
        if (
            isinstance(part, Nonterminal)
            and part.name == rule.name
            and part not in corners
        ):
            follow |= view.sets.follow[part]
    options = [*(items[1:] for items in recursive), ()]
    return with_lines(advice, lines) + _left_over(view, options, follow)


def is_use_of(item: Expression, rule: Rule) -> bool:
    item = item.item if isinstance(item, Label) else item
    return isinstance(item, Nonterminal) and item.name == rule.name


def _items(body: Expression | None) -> list[str]:
    if isinstance(body, model.Sequence):
        return [written(item) for item in body.items]
    return [written(body)] if body else []
