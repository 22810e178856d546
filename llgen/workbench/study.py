"""Everything known about one grammar as written, each piece worked out on demand."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from llgen.analysis.bnf import Bnf, expand
from llgen.analysis.classification import Classification, Fault, classify
from llgen.analysis.first_k import DeepTable, deep_table
from llgen.analysis.parse_table import ParseTable, parse_table
from llgen.analysis.productions import Production
from llgen.analysis.sets import Sets, compute_sets
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, folded, has_errors
from llgen.grammar.model import END, AtEnd, Condition, Grammar, Lookahead, walk_rule
from llgen.grammar.patterns import Text
from llgen.lexing.lexicon import Lexicon, read_lexicon
from llgen.options import DEFAULT_LOOKAHEAD
from llgen.validation.rules import validate
from llgen.workbench.ambiguity import TwoTrees, find_ambiguity
from llgen.workbench.tables.sheets import shortened

EPSILON = "ε"
_LONGEST_SENTENCE = 200

# These stop a parser, but the rules still are what their writer meant.
_TOLERATED = {
    Code.UNDEFINED,
    Code.UNPRODUCTIVE,
    Code.CYCLE,
    Code.NULLABLE_LOOP,
    Code.BAD_PREDICATE,
    Code.BAD_PATTERN,
    Code.EMPTY_TOKEN,
    Code.BAD_LABEL,
    Code.BAD_CODE,
}


def inspect(grammar: Grammar) -> list[Diagnostic]:
    """Warnings about a grammar, or GrammarError if its rules cannot be trusted."""
    found = list(
        dict.fromkeys([*grammar.diagnostics, *grammar.assumptions, *validate(grammar)])
    )
    if has_errors(d for d in found if d.code not in _TOLERATED):
        raise GrammarError(found)
    found = [replace(d, severity="warning") for d in found if d.severity != "note"]
    return list(folded(found)) if grammar.brief_reports else found


def taken_as_empty(grammar: Grammar) -> list[str]:
    """In words, the parts of a grammar that its productions leave out."""
    parts = {type(part) for rule in grammar.rules for part in walk_rule(rule)}
    has_predicates = not parts.isdisjoint((Lookahead, Condition))
    return ["predicates"] * has_predicates + [END] * (AtEnd in parts)


@dataclass(frozen=True)
class Study:
    """`k` is the lookahead that the user asked for, if any.

    With `epsilon`, FIRST sets are shown with ε. A grammar that was rewritten from an
    `original` keeps the numbers of that one's productions, and counts on for its own.
    """

    grammar: Grammar
    k: int | None = None
    epsilon: bool = False
    original: Bnf | None = None

    @property
    def max_k(self) -> int:
        return self.k or DEFAULT_LOOKAHEAD

    @cached_property
    def bnf(self) -> Bnf:
        bnf = expand(self.grammar)
        if self.original is None:
            return bnf
        known = {(p.head, p.body): p.number for p in self.original.productions[::-1]}
        fresh = count(len(self.original.productions) + 1)
        productions = tuple(
            replace(p, number=known.pop((p.head, p.body), 0) or next(fresh))
            for p in bnf.productions
        )
        return replace(bnf, productions=productions)

    @cached_property
    def sets(self) -> Sets:
        return compute_sets(self.bnf.model)

    @cached_property
    def nullable(self) -> list[str]:
        return [r.name for r in self.bnf.model.rules if r in self.sets.nullable]

    @cached_property
    def first(self) -> dict[str, list[str]]:
        sets = self.sets
        return {
            r.name: self.with_epsilon(sets.names(sets.first[r]), r in sets.nullable)
            for r in self.bnf.model.rules
        }

    def with_epsilon(self, first: Iterable[str], nullable: bool) -> list[str]:
        """A FIRST set as it is to be shown."""
        return [*first, *[EPSILON] * (self.epsilon and nullable)]

    @cached_property
    def follow(self) -> dict[str, list[str]]:
        sets = self.sets
        return {r.name: sets.names(sets.follow[r]) for r in self.bnf.model.rules}

    @cached_property
    def predict(self) -> dict[Production, list[str]]:
        alternatives = dict(self.bnf.with_alternatives())
        sets = self.sets
        return {
            p: sets.names(sets.predict(alternatives[p])) for p in self.bnf.productions
        }

    @cached_property
    def lexicon(self) -> Lexicon:
        return read_lexicon(self.grammar)

    @cached_property
    def table(self) -> ParseTable:
        return parse_table(self.bnf, self.lexicon.vocabulary)

    @property
    def ll1(self) -> bool:
        return not (self.table.conflicts or self.table.left_recursion)

    @cached_property
    def classification(self) -> Classification:
        return classify(self.table, self.max_k)

    @property
    def depth(self) -> int:
        """The lookahead worth tabulating: what the class needs, else what was asked."""
        if not self.table.conflicts:
            return 1
        return self.classification.k or self.k or 1

    @cached_property
    def deep(self) -> DeepTable | None:
        """The sets and table for `depth` tokens; None if that is 1 or too costly."""
        return self.lookahead(self.depth) if self.depth > 1 else None

    def lookahead(self, k: int) -> DeepTable | None:
        """With every row, if the user gave a `k`. None if it is too costly."""
        contexts = self.classification.name is not None
        try:
            return deep_table(self.table, k, contexts=contexts, whole=bool(self.k))
        except OverBudget:
            return None

    @cached_property
    def ambiguity(self) -> TwoTrees | None:
        if self.classification.name is not None:
            return None
        return find_ambiguity(self.table, self.max_k)

    @property
    def class_known(self) -> bool:
        return self.classification.known or self.ambiguity is not None

    @property
    def fault(self) -> Fault | None:
        """What keeps the grammar out of LL(k) for every k, if anything is known to."""
        return "ambiguous" if self.ambiguity else self.classification.fault

    @property
    def verdict(self) -> str:
        found = self.classification
        if found.name is not None:
            return found.name
        if self.fault:
            return f"{self.fault}, so LL(k) for no k"
        if found.known:
            return f"context-free, but not LL(k) for k up to {self.max_k}"
        return "not known"

    def spelled(self, sentence: Iterable[str]) -> str:
        """Literals as their text, and other terminals by name."""
        tokens = (self.grammar.token[name] for name in sentence)
        words = (
            t.pattern.text if isinstance(t.pattern, Text) else t.name for t in tokens
        )
        return shortened(" ".join(words), _LONGEST_SENTENCE)

    @property
    def reason(self) -> str:
        """Why the grammar is what `verdict` says, and in no stricter class."""
        found = self.classification
        if self.ambiguity is None:
            return found.reason
        sentence = self.spelled(self.ambiguity.sentence)
        subject = f"The sentence '{sentence}'" if sentence else "The empty sentence"
        more = "" if found.fault == "ambiguous" else f" {found.reason}"
        return f"{subject} has two trees.{more}"
