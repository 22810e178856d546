"""Warns of alternatives and optional parts that a directive or predicate shuts out."""

from collections import defaultdict
from collections.abc import Iterator

from llgen.analysis.choices import Branch, Technique
from llgen.analysis.conflicts import branches_at, taken
from llgen.counterexamples.counterexample import shortest_counterexample
from llgen.decisions.program import Program
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.messages import branch_text, span_of
from llgen.explanations.recognizer import accepts
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.limits import EXAMPLE_STEPS, MAX_EXPANSIONS
from llgen.grammar.model import (
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    parts,
    walk,
)
from llgen.grammar.wording import quoted
from llgen.ir.flow import ALL, Call, Point, Return, Take
from llgen.optimization.redundant_tests import onward

Items = tuple[Expression, ...]


def never_taken(view: GrammarView, program: Program) -> Iterator[Diagnostic]:
    """Only what is certain is reported, so some such parts go unnoticed."""
    found = dict(_unreached(view, program)) | dict(_overruled(view, program))
    view.sites.budget.steps = EXAMPLE_STEPS
    for branch, (reason, help) in found.items():
        what = (
            "this optional part"
            if isinstance(branch.point, Repeat)
            else "this alternative"
        )
        site = view.sites.alone(branch)
        example = shortest_counterexample(site)
        notes = [reason]
        if example:
            words = example.shorter
            text = view.text(words) or "the empty input"
            if accepts(program, view.sets, view.grammar.starts, words):
                notes.append(f"this sentence loses the tree that has it: {text}")
            else:
                notes.append(f"this sentence is lost: {text}")
        yield Diagnostic(
            "warning",
            Code.NEVER_TAKEN,
            f"in {view.name(branch.rule)}, {what} is never taken",
            span_of(branch),
            tuple(notes),
            help,
            example.shorter if example else None,
        )


def _live_symbols(view: GrammarView, program: Program) -> set[Expression]:
    """Those that some token reaches, by forward data flow through calls and returns."""
    entries = {function.name: function.entry for function in program.functions}
    possible: dict[Point, int] = defaultdict(int)
    exits: dict[str, int] = defaultdict(int)
    callers: dict[str, dict[Point, str]] = defaultdict(dict)
    live: set[Expression] = set()
    waiting = [(entries[start], start, ALL) for start in view.grammar.starts]
    while waiting:
        point, owner, tokens = waiting.pop()
        if not tokens & ~possible[point]:
            continue
        tokens = possible[point] = possible[point] | tokens
        match point:
            case Take(kinds=kinds) if not tokens & kinds:
                pass
            case Take():
                live.update(point.uses)
                waiting.append((point.next, owner, ALL))
            case Call(name):
                rule = program.rules[name]
                if rule in view.sets.nullable or tokens & view.sets.first[rule]:
                    live.update(point.uses)
                    callers[name][point.next] = owner
                    waiting.append((entries[name], name, tokens))
                    waiting.append((point.next, owner, exits[name]))
            case Return():
                exits[owner] |= tokens
                waiting += [(*caller, tokens) for caller in callers[owner].items()]
            case _:
                waiting += [(p, owner, some) for p, some in onward(point, tokens)]
    return live


def _unreached(
    view: GrammarView, program: Program
) -> Iterator[tuple[Branch, tuple[str, str]]]:
    """The outermost branches with a symbol that none of its tokens can get to."""
    live = _live_symbols(view, program)

    def needs_point(part: Expression) -> bool:
        """A left corner, or an empty rule that is written out, has none of its own."""
        return part not in view.sets.nullable and part not in view.sets.cycle_of

    def search(branch: Branch, part: Expression) -> Iterator[tuple[Branch, Expression]]:
        if isinstance(part, Terminal | Nonterminal):
            yield from [(branch, part)] * (needs_point(part) and part not in live)
        elif isinstance(part, Choice):
            for inner in branches_at(branch.rule, part):
                yield from search(inner, taken(inner) or part)
        elif isinstance(part, Repeat) and part.most != 0:
            inner = branch if part.least else Branch(branch.rule, part, 0)
            yield from search(inner, part.item)
        elif not isinstance(part, Repeat):
            for item in parts(part):
                yield from search(branch, item)
                if needs_point(item) and live.isdisjoint(walk(item)):
                    break  # all that follows is lost for the same reason

    used = {p.name for p in live if isinstance(p, Nonterminal)} | {*view.grammar.starts}
    for rule in view.grammar.rules:
        for branch in branches_at(rule, rule) if rule.name in used else ():
            for dead, symbol in search(
                branch, rule.alternatives[branch.index or 0].body
            ):
                reason = (
                    f"whatever {quoted(symbol)} can begin with has gone to something"
                    " else by then, or is barred, by a directive, a predicate or $end"
                )
                help = "remove what bars it, or remove this"
                if view.grammar.greedy:
                    help = "use %ordered in place of %greedy: it loses no sentence"
                elif program.uses_levels:
                    help = "if precedence bars it, move its token to a later line"
                yield dead, (reason, help)


def _overruled(
    view: GrammarView, program: Program
) -> Iterator[tuple[Branch, tuple[str, str]]]:
    """Alternatives that always begin with what an earlier predicate looks for."""
    depths: dict[tuple[Branch, Branch], int] = defaultdict(int)
    tokens: dict[tuple[Branch, Branch], int] = defaultdict(int)
    for each in program.resolutions:
        if each.technique is Technique.PREDICATE:
            depths[each.branches] = max(depths[each.branches], each.depth)
            tokens[each.branches] |= view.sites.mask(each.tokens)
    for (winner, loser), depth in depths.items():
        ours, theirs = taken(winner), taken(loser)
        if depth > 1 or winner.point is not loser.point or not (ours and theirs):
            continue
        if view.sets.predict(theirs) & ~tokens[winner, loser]:
            continue
        items = ours.items if isinstance(ours, Sequence) else ()
        match items[:2]:
            case (Lookahead(body, False), second) if not isinstance(
                second, Lookahead | Condition
            ):
                if _Prefixes(view.grammar).begin((theirs,), (body,)):
                    reason = (
                        f"the predicate of {branch_text(winner)} holds wherever this"
                        " could match, and the parser never goes back on that"
                    )
                    help = "let the predicate look further ahead, or leave it out"
                    yield loser, (reason, help)


class _Prefixes:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.expansions = MAX_EXPANSIONS

    def begin(self, items: Items, prefix: Items, depth: int = 0) -> bool:
        """Whether every match of the items is sure to begin with one of the prefix."""
        self.expansions -= 1
        if not prefix or not items or self.expansions < 0 or depth > 30:
            return not prefix
        head, wanted = items[0], prefix[0]
        match head, wanted:
            case (Terminal(a) | Nonterminal(a), Terminal(b) | Nonterminal(b)) if a == b:
                return self.begin(items[1:], prefix[1:], depth + 1)

        def by_ours() -> bool:
            ours = self.options(head)
            return bool(ours) and all(
                self.begin(o + items[1:], prefix, depth + 1) for o in ours
            )

        def by_theirs() -> bool:
            theirs = self.options(wanted)
            return any(self.begin(items, o + prefix[1:], depth + 1) for o in theirs)

        if isinstance(head, Terminal | Nonterminal) and not isinstance(
            wanted, Nonterminal
        ):
            return by_theirs() or by_ours()
        return by_ours() or by_theirs()

    def options(self, part: Expression) -> list[Items]:
        """What a part can be replaced by. A predicate or a long count has no options."""
        match part:
            case Sequence() | Label():
                return [parts(part)]
            case Choice(options):
                return [(option,) for option in options]
            case Nonterminal(name):
                rule: Rule = self.grammar.rule[name]
                return [(alternative.body,) for alternative in rule.alternatives]
            case Repeat(item, 0, 1):
                return [(), (item,)]
            case Repeat(item, 0 | 1 as least, None):
                return [(item,) * least, (item, part)]
            case _:
                return []
