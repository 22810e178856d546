"""The strategies for a whole grammar, where a choice depends on what follows its rule.

    s: "x" a "a" "a" | "y" a "b" "a"
    a: "b" |

In `a`, the tokens `"b" "a"` fit both alternatives, but in either caller only one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from llgen.analysis.choices import Conflict
from llgen.decisions.graphs import Graphs
from llgen.decisions.plan import Keywords, Policy
from llgen.decisions.solution import Solution, solve
from llgen.decisions.strategies import NOT_APPLICABLE, Decision, Reason, first_decision
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import reachable
from llgen.grammar.limits import MAX_INLINING_ROUNDS, MAX_STEPS, STEPS_BEFORE_PREDICTING
from llgen.grammar.model import Grammar, Rule, has_predicates
from llgen.ir import flow
from llgen.ir.flow import Point, Take
from llgen.lowering.left_corner import Lowerer
from llgen.options import DEFAULT_LOOKAHEAD, Progress

Answer = Decision[Solution] | Reason
_TOO_LARGE = "the grammar would make too large a parser"


@dataclass(frozen=True)
class Problem:
    """The `rules` of a grammar with `size` symbols, under the cap `k` if there is one.

    `is_ambiguous` says whether some input has two trees at one of the ties that it is
    given. The solutions that several strategies look at are each computed once.
    """

    lowerer: Lowerer
    rules: Sequence[Rule]
    size: int
    k: int | None
    estimated_lines: Callable[[Point], int | None]
    is_ambiguous: Callable[[Sequence[Conflict]], bool] | None
    progress: Progress

    @property
    def steps(self) -> int:
        """The budget of each strategy, which grows with the grammar and the cap."""
        return min(MAX_STEPS, (20_000 + 300 * self.size) * max(1, (self.k or 0) - 2))

    @cached_property
    def graphs(self) -> Graphs:
        return Graphs(self.lowerer, self.rules, {}, Budget(self.steps))

    @cached_property
    def policy(self) -> Policy:
        if self.k:
            return Policy(
                self.k, False, Keywords.PREFER, self.steps // 3, self.estimated_lines
            )
        keywords = Keywords.FACTOR if self.graphs.soft else Keywords.PREDICT
        steps = min(self.steps // 3, STEPS_BEFORE_PREDICTING)
        return Policy(DEFAULT_LOOKAHEAD, True, keywords, steps, self.estimated_lines)

    @cached_property
    def separate(self) -> Solution | None:
        """With one method for each rule, which serves all its callers."""
        return self._solved(self.policy, {})

    @cached_property
    def inlined(self) -> list[Solution]:
        """Without prediction, and with rules inlined into one more level of callers each."""
        found: list[Solution] = []
        latest, budget = self.separate, Budget(self.steps)
        while latest and len(found) < MAX_INLINING_ROUNDS:
            plans = {name: each.plan for name, each in latest.functions.items()}
            if not self.k and any(plan.has_inner_clash for plan in plans.values()):
                break
            tokens = dict(latest.graphs.inlined_before)
            for name, plan in plans.items():
                if plan.follow_clashes and name not in self.lowerer.facts.operators:
                    tokens[name] = tokens.get(name, 0) | plan.follow_clashes
            if tokens == latest.graphs.inlined_before:
                break
            latest = self._solved(replace(self.policy, predicts=False), tokens, budget)
            found += [latest] if latest else []
            if latest and self.is_solved(latest):
                break
        return found

    @cached_property
    def copied(self) -> list[Solution]:
        """With a method for each calling context: as written, and then as inlined."""
        found, budget = [], Budget(self.steps)
        for base in filter(None, [self.separate, *self.inlined[-1:]]):
            rules, inlined = _rules_to_copy(base), base.graphs.inlined_before
            if solution := self._solved(self.policy, inlined, budget, rules):
                found.append(solution)
                if self.is_solved(solution):
                    break
        return found

    def is_solved(self, solution: Solution) -> bool:
        return not solution.conflicts and bool(self.k or not solution.predicts)

    def _solved(
        self,
        policy: Policy,
        inlined_before: Mapping[str, int],
        budget: Budget | None = None,
        copied: frozenset[str] = frozenset(),
    ) -> Solution | None:
        try:
            if budget is None:
                return solve(self.graphs, policy, progress=self.progress)
            budget.spend()
            graphs = Graphs(self.lowerer, self.rules, inlined_before, budget)
            return solve(graphs, policy, copied, budget)
        except OverBudget:
            return None


def rule_by_rule(problem: Problem) -> Answer:
    """Each rule gets one method, which decides its choices for all callers alike."""
    solution = problem.separate
    if solution is None:
        return _TOO_LARGE
    if solution.conflicts:
        return "conflicts are left"
    if not problem.k and any(
        f.plan.follow_clashes for f in solution.functions.values()
    ):
        return "a choice that depends on the caller is predicted"
    if not problem.k and solution.ties:
        return "some input may have two trees"
    return Decision(solution, "each rule has one method")


def inline_into_callers(problem: Problem) -> Answer:
    """A rule is written out in each caller where a token that it clashes on follows it."""
    if not problem.inlined:
        return "not all that is left depends on the caller, or the budget ran out"
    solution = problem.inlined[-1]
    if not problem.is_solved(solution):
        return "it leaves conflicts or predictions"
    rule = problem.lowerer.facts.grammar.rule
    names = ", ".join(
        rule[name].written_name for name in solution.graphs.inlined_before
    )
    return Decision(solution, f"callers write out {names}")


def copy_per_context(problem: Problem) -> Answer:
    """A rule gets a method for each context, which makes `-k` complete for LL(k)."""
    if (problem.k or 0) < 2:
        return NOT_APPLICABLE
    if not (problem.copied and problem.is_solved(problem.copied[-1])):
        return "it leaves conflicts, or the budget ran out"
    return Decision(problem.copied[-1], "rules have a method for each calling context")


def keep_predictions(problem: Problem) -> Answer:
    """The methods of `rule_by_rule` stand, with their predictions."""
    solution = problem.separate
    if solution is None:
        return _TOO_LARGE
    if solution.conflicts:
        return "conflicts are left"
    if problem.is_ambiguous and problem.is_ambiguous(solution.ties):
        return "some input has two trees"
    return Decision(
        solution, "no input is known to have two trees that no directive ranks"
    )


def bounded_lookahead(problem: Problem) -> Answer:
    """An ambiguous grammar gets the parser of `-k 3`, if its directives allow one.

    Under a cap, rules are inlined into their callers. There a directive or predicate can
    resolve a choice which a prediction, and the search for two trees, find ambiguous.
    """
    grammar = problem.lowerer.facts.grammar
    if problem.k or not (problem.separate and problem.is_ambiguous):
        return NOT_APPLICABLE
    if not (is_directed(grammar) or grammar.implied_greedy or grammar.soft):
        return "the grammar has no directive or predicate that could settle it"
    capped = replace(problem, k=DEFAULT_LOOKAHEAD)
    solution, _ = first_decision(STRATEGIES, capped)
    if solution is None or solution.ties:
        return f"-k {DEFAULT_LOOKAHEAD} leaves conflicts too"
    solution = replace(solution, replaces=problem.separate)
    return Decision(
        solution, f"the directives leave no conflict under -k {DEFAULT_LOOKAHEAD}"
    )


STRATEGIES: tuple[Callable[[Problem], Answer], ...] = (
    rule_by_rule,
    inline_into_callers,
    copy_per_context,
    keep_predictions,
    bounded_lookahead,
)


def fewest_conflicts(problem: Problem) -> Solution | None:
    """The solution to report, where no strategy has decided."""
    if not (problem.k and problem.separate):
        return problem.separate
    tried = [
        problem.separate,
        *problem.inlined,
        *(problem.copied if problem.k > 1 else ()),
    ]
    return min(tried, key=lambda solution: len(solution.conflicts))


def is_directed(grammar: Grammar) -> bool:
    """Whether `%greedy` or a predicate can take input from a branch."""
    return bool(grammar.greedy) or has_predicates(grammar)


def _rules_to_copy(solution: Solution) -> frozenset[str]:
    """The rules with conflicts, and their callers that can end within the lookahead."""
    k, returns = solution.policy.k, solution.graphs.returns

    def tokens(point: Point) -> int:
        """Calls count as empty, which errs on the safe side."""
        return isinstance(point, Take)

    def callers(rule: str) -> list[str]:
        places = returns.get(rule, ())
        return [p.owner for p in places if flow.can_return(p.point, k - 1, tokens)]

    stuck = (name for name, each in solution.functions.items() if each.plan.conflicts)
    return frozenset(reachable(map(solution.rules.__getitem__, stuck), callers))
