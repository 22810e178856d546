"""From a grammar as written to one that has only Lark's trees."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from llgen.analysis.choices import Conflict
from llgen.analysis.sets import Sets
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, has_errors
from llgen.grammar.empty_rounds import without_empty_rounds
from llgen.grammar.model import Grammar, Rule
from llgen.lalr import warnings
from llgen.lalr.automaton import Automaton, Collision
from llgen.lalr.copies import Copies
from llgen.lalr.cycles import without_cycles, without_dead_ends
from llgen.lalr.needed_bans import needed_bans
from llgen.lalr.productions import Productions
from llgen.lalr.restriction import restricted
from llgen.lalr.stray_patterns import stray_patterns
from llgen.lalr.threats import threats
from llgen.lexing.lexicon import Lexicon
from llgen.lexing.plan import First, Scanner
from llgen.validation.rules import validate

# Lark's parser never goes round one of these on input that it accepts.
_ENDLESS = (Code.CYCLE, Code.NULLABLE_LOOP, Code.UNPRODUCTIVE)

_Resolved = tuple[Grammar, Scanner, list[Diagnostic]]


class Written(NamedTuple):
    """A grammar as written, and what is known of it."""

    grammar: Grammar
    sets: Sets
    conflicts: Sequence[Conflict]
    scanner: Scanner
    lexicon: Lexicon


def as_lark_parses(written: Written, faults: Sequence[Diagnostic]) -> _Resolved:
    """The grammar with Lark's bans written in, its scanner, and the faults that stand.

    It is `%ordered`, which decides the trees that Lark's LALR parser says nothing of.
    """
    grammar, scanner = written.grammar, written.scanner
    endless = [f for f in faults if f.code in _ENDLESS and f.severity == "error"]
    found = [fault for fault in faults if fault not in endless]
    if has_errors(found):
        return grammar, scanner, list(faults)
    is_greedy = False
    if grammar.ordered != grammar.rule.keys():
        try:
            grammar, scanner, remarks = _with_bans(written, bool(endless))
            found += remarks
        except (OverBudget, RecursionError):  # too large to multiply out, as for Lark
            is_greedy = grammar.implied_greedy
    if endless:
        grammar = without_dead_ends(without_cycles(without_empty_rounds(grammar)))
        left = [fault for fault in validate(grammar) if fault.severity == "error"]
        unproductive = (fault for fault in endless if fault.code is Code.UNPRODUCTIVE)
        found += left or [replace(fault, severity="warning") for fault in unproductive]
    ordered = frozenset(grammar.rule)
    return replace(grammar, ordered=ordered, implied_greedy=is_greedy), scanner, found


def _with_bans(written: Written, is_endless: bool) -> _Resolved:
    """A grammar with a cycle or the like keeps every ban, which rids it of those."""
    grammar, sets, conflicts, scanner, lexicon = written
    productions = Productions(grammar, sets.masks)
    automaton = Automaton(productions)
    try:
        bans = automaton.bans()
    except Collision as collision:
        one, other = (productions.owners[productions.heads[p]] for p in collision.args)
        return grammar, scanner, [warnings.not_lalr(one, other)]
    if grammar.ordered:
        owners = {b: {r.name for r in _rules_of(*b, automaton)} for b in bans}
        bans = {b: bans[b] for b in bans if grammar.ordered.isdisjoint(owners[b])}
    needed = {}
    if bans:
        ignored = sum(sets.masks[t.name] for t in grammar.tokens if t.ignored)
        overlapping = threats(grammar, scanner, lexicon.overlaps, sets)
        needed = needed_bans(automaton, bans, overlapping, ignored)
    shifted = (
        ban for ban, tokens in needed.items() if tokens & automaton.shifts[ban[0]]
    )
    contested = {rule for ban in shifted for rule in _rules_of(*ban, automaton)}
    remarks = list(
        warnings.ambiguities(grammar, sets, conflicts, contested, lexicon.sampler)
    )
    strict = is_endless or productions.hides_left_recursion()
    if needed or strict or productions.has_doubles:
        copies = Copies(automaton, bans if strict else needed, strict)
        grammar = restricted(grammar, copies)
    if isinstance(scanner.winner, First):
        states = stray_patterns(automaton, scanner, lexicon.overlaps)
        scanner = replace(scanner, winner=replace(scanner.winner, lark_states=states))
    return grammar, scanner, remarks


def _rules_of(state: int, production: int, automaton: Automaton) -> list[Rule]:
    """The rules that are under way where a production is banned."""
    owners, heads = automaton.productions.owners, automaton.productions.heads
    involved = [production, *(p for p, _ in automaton.kernels[state])]
    return [owners[heads[p]] for p in involved if heads[p] in owners]
