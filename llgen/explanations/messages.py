"""The words of a conflict's error: its message, and the notes under the excerpt."""

from collections.abc import Iterator
from dataclasses import dataclass

from llgen.analysis.choices import Branch, Obstacle
from llgen.analysis.conflicts import taken
from llgen.analysis.left_recursion import RecursionCycle
from llgen.counterexamples.conflict_sites import is_climbing
from llgen.counterexamples.counterexample import Counterexample, Site
from llgen.counterexamples.tree_pairs import side_by_side
from llgen.explanations.diagnosis import Diagnosis
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import ConflictGroup, code_of
from llgen.grammar.codes import Code
from llgen.grammar.model import END, Choice, Condition, Lookahead, Repeat, Rule
from llgen.grammar.source import Span
from llgen.grammar.wording import chain, listed, quoted, terminals

TREE_WIDTH = 200
MAX_OTHERS = 3


@dataclass(frozen=True, slots=True)
class Clash:
    """Two branches as a message presents them. For FIRST/FOLLOW, the first one goes on.

    It is `late` if the branches read the same for a while before the tokens come.
    """

    code: Code
    branches: tuple[Branch, Branch]
    tokens: tuple[str, ...]
    late: bool = False
    both_end: bool = False

    @property
    def span(self) -> Span:
        one, other = self.branches
        if isinstance(one.point, Repeat):
            return one.point.span
        branch = one if self.code is Code.FIRST_FOLLOW or other.index is None else other
        return span_of(branch)


def span_of(branch: Branch) -> Span:
    body = taken(branch)
    return (
        body.span
        if body and not isinstance(branch.point, Repeat)
        else branch.point.span
    )


def clash_of(
    view: GrammarView, site: Site, example: Counterexample | None = None
) -> Clash:
    """A counterexample of a distant clash tells what the site alone cannot."""
    deriver = site.deriver
    code, mask, late = code_of(site), site.tokens, site.shared > 0
    if example and site.distant and example.dot > deriver.before(example.context):
        ends = _dangling(site) or [example.ends(0), example.ends(1)]
        code = Code.FIRST_FOLLOW if ends[0] != ends[1] else Code.FIRST_FIRST
        late = True
    else:
        mask = site.clash() if site.distant else mask
        rests, ends = site.own_rests, site.can_end
        if code is Code.FIRST_FIRST and not all(ends):
            mask &= deriver.ahead(rests[0]) & deriver.ahead(rests[1])
    branches = (
        site.branches[::-1] if code is Code.FIRST_FOLLOW and ends[0] else site.branches
    )
    return Clash(code, branches, tuple(view.tokens(mask)), late, all(ends))


def _dangling(site: Site) -> list[bool] | None:
    """Which side ends where the other goes on with a token that can also follow."""
    deriver = site.deriver
    strings = [list(deriver.grammar.shortest_string(rest)) for rest in site.own_rests]
    short, long = sorted(strings, key=len)
    if short == long or long[: len(short)] != short:
        return None
    token = deriver.first[long[len(short)]]
    if not token & site.tokens & deriver.follow[site.head]:
        return None
    return [string == short for string in strings]


def headline(
    view: GrammarView, clash: Clash, example: Counterexample | None = None
) -> str:
    one, other = clash.branches
    rule, tokens = view.name(one.rule), terminals(clash.tokens, "or")
    both = " and ".join(pair_texts(clash.branches, placed=True))
    if isinstance(one.point, Repeat) and one.point is other.point:
        kind = "optional part" if one.point.most == 1 else "loop"
        if clash.code is Code.EMPTY_ALTERNATIVES:
            return f"this {kind} can match nothing in two ways: {branch_text(one)} can be empty"
        if example and _follows_rule(example):
            return f"{tokens} can continue this rule or follow it"
        verb = "begin" if kind != "loop" else "continue"
        return f"{tokens} can {verb} this {kind} or follow it"
    if clash.code is Code.EMPTY_ALTERNATIVES:
        return f"in {rule}, {both} can both be empty"
    if clash.code is Code.FIRST_FOLLOW:
        what = "this group" if isinstance(one.point, Choice) else rule
        if clash.late or is_climbing(one) or is_climbing(other):
            return f"{tokens} can continue {what} or follow it"
        return f"{tokens} can begin {what} or, as that can be empty, follow it"
    if clash.both_end:
        return f"in {rule}, {both} can match the same input"
    if clash.late or is_climbing(one):
        return f"in {rule}, {both} begin alike and can both go on with {tokens}"
    return f"in {rule}, {both} can both begin with {tokens}"


def _follows_rule(example: Counterexample) -> bool:
    """Whether the token comes after the site's rule, and not later in it."""
    uses = example.context[: example.provider()]
    passed = (use.production.branch for use in uses)
    return any(branch and isinstance(branch.point, Rule) for branch in passed)


def branch_text(branch: Branch) -> str:
    body = taken(branch)
    return quoted(body) if body else "stopping"


def pair_texts(branches: tuple[Branch, Branch], *, placed: bool = False) -> list[str]:
    """Names that tell two branches apart. If `placed`, the first says where it is."""
    texts = [branch_text(branch) for branch in branches]
    if texts[0] == texts[1] and branches[0].point is branches[1].point:
        return [f"alternative {(branch.index or 0) + 1}" for branch in branches]
    if placed and (line := span_of(branches[0]).line) != span_of(branches[1]).line:
        texts[0] += f" (line {line})"
    return texts


def _branch_label(view: GrammarView, branch: Branch, text: str) -> str:
    if isinstance(branch.point, Repeat):
        if branch.point.most == 1:
            return "skipping it" if branch.index is None else "taking it"
        return "stopping" if branch.index is None else "going on"
    return (
        f"ending {view.name(branch.rule)}" if branch.index is None else f"with {text}"
    )


def example_note(view: GrammarView, example: Counterexample) -> str:
    return f"example: {view.dotted(example.shorter, example.dot)}"


def tree_notes(view: GrammarView, example: Counterexample) -> Iterator[str]:
    texts, whole = side_by_side(example, view.show)
    claim = "has two trees" if whole else "can be matched in two ways"
    steps = (step for reading in example.readings for step in reading.steps)
    aside = "predicates aside, " * any(step.guarded for step in steps)
    yield f"{aside}this input {claim}, so the grammar is ambiguous"
    for label, text in zip(("one:  ", "other:"), texts, strict=True):
        yield f"{label} {text[:TREE_WIDTH]}{' ...' * (len(text) > TREE_WIDTH)}"


def onward_notes(view: GrammarView, example: Counterexample) -> Iterator[str]:
    k = view.lookahead
    if not view.options.strict and 1 < k <= example.alike:
        yield f"even the next {k} tokens can be the same either way:"
    named = zip(
        example.site.branches,
        pair_texts(example.site.branches),
        strict=True,
    )
    labels = [f"{_branch_label(view, branch, text)}:" for branch, text in named]
    for label, reading in zip(labels, example.readings, strict=True):
        sentence = view.dotted(reading.words, example.dot)
        yield f"{label:{max(map(len, labels))}} {sentence}"


def provider_of(example: Counterexample) -> Branch | None:
    """The branch that puts the token behind the choice, if that is in another rule."""
    index = example.provider()
    if index is None:
        return None
    branch = example.context[index].production.branch
    return (
        branch if branch and branch.rule is not example.site.branches[0].rule else None
    )


def follow_note(view: GrammarView, example: Counterexample) -> Iterator[str]:
    if branch := provider_of(example):
        token = terminals(
            example.readings[0].words[example.dot : example.dot + 1] or [END]
        )
        part = (
            quoted(branch.point)
            if isinstance(branch.point, Repeat)
            else branch_text(branch)
        )
        yield (
            f"{token} can follow {view.name(example.site.branches[0].rule)} because of"
            f" {part} in {view.name(branch.rule)}, on line {span_of(branch).line}"
        )


def other_notes(
    view: GrammarView, diagnosis: Diagnosis, shown: Site | None
) -> Iterator[str]:
    """What else the same cause brings about."""
    sites = {
        site.sides: site
        for site in diagnosis.group.sites
        if shown
        and site.branches != shown.branches
        and not any(map(is_climbing, site.branches))
    }
    for site in list(sites.values())[:MAX_OTHERS]:
        clash = clash_of(view, site)
        both = " and ".join(pair_texts(clash.branches))
        yield f"also, {both} clash on {terminals(clash.tokens)}"
    if len(sites) > MAX_OTHERS:
        yield f"and so do {len(sites) - MAX_OTHERS} more pairs"
    places = dict.fromkeys(
        f"{view.name(branch.rule)} (line {span_of(branch).line})"
        for branch in (other.sites[0].branches[0] for other in diagnosis.related)
    )
    if places:
        yield f"for the same reason there is a conflict in {listed(places)}"
    if Obstacle.BUDGET in diagnosis.group.obstacles:
        yield "the alternatives read alike for too long to put the choice off until they differ"


def recursion_headline(view: GrammarView, cycle: RecursionCycle, branch: Branch) -> str:
    rules = cycle.rules_around(taken(branch) or branch.rule)
    text = f"{view.name(branch.rule)} is left-recursive"
    if others := [view.name(rule) for rule in rules if rule is not branch.rule]:
        text += f" through {listed(others)}"
    return text


def recursion_notes(
    view: GrammarView, group: ConflictGroup, branch: Branch
) -> Iterator[str]:
    cycle = group.cycle
    assert cycle is not None
    rules = cycle.rules_around(taken(branch) or branch.rule)
    names = [view.name(rule) for rule in (branch.rule, *rules)]
    yield f"it comes back to itself before reading a token: {chain(names)}"
    for sequence, items in list(cycle.nullable_prefixes.items())[:MAX_OTHERS]:
        if names := [
            quoted(i) for i in items if not isinstance(i, Lookahead | Condition)
        ]:
            yield f"in {quoted(sequence)} that is hidden: {listed(names)} can be empty"
    if rest := [view.name(rule) for rule in cycle.rules if rule not in rules]:
        yield f"the same recursion runs through {listed(rest)}"
    if Obstacle.HIDDEN_CODE in group.obstacles:
        yield (
            "it cannot become a loop: an action or predicate before the recursion"
            " would have to run before it is known how many rounds there are"
        )
