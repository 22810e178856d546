"""The patterns of a token that is matched as ANTLR matches a lexer rule (Policy.ANTLR).

A pattern stays as written if `re` provably matches the same with it. Otherwise it gets
an expression that is made from its DFA, as `'a' | 'a' 'b'+` gets `ab*`, and failing
that its automaton runs in the generated module.
"""

from contextlib import suppress
from dataclasses import replace

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import cycles
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Pattern, Text
from llgen.lexing.composition import top_alternatives
from llgen.lexing.token_pattern import TokenPattern, group_prefix
from llgen.regex import regexes, unicode
from llgen.regex.backtracking import may_be_slow
from llgen.regex.dfa import Determinizer, alphabet_of
from llgen.regex.elimination import expression
from llgen.regex.nfa import MAX_STATES, Nfa, Op, Policy
from llgen.regex.parsing import PatternError, PatternTooLarge, Reader
from llgen.regex.regexes import Atom, Concat, Node

_STEPS = 100_000
_CASE = ord("a") - ord("A")


def read_as_antlr(
    kind: int, token: TokenDefinition, pattern: Pattern
) -> list[TokenPattern]:
    """One pattern for each literal alternative, and one for the rest. May raise PatternError."""
    nodes = [Reader(group_prefix(token), as_antlr=True).read(pattern)]
    options = list(top_alternatives(pattern))
    # Among lazy alternatives, one can end another's search.
    if len(options) > 1 and regexes.is_plain(nodes[0], lazy=False):
        nodes = [Reader(as_antlr=True).read(option) for option in options]
        others = [each for each in nodes if not _literal(each)]
        nodes = [each for each in nodes if _literal(each)]
        nodes += [regexes.either(others)] if others else []
    return [_for_re(TokenPattern(kind, token, node, _literal(node))) for node in nodes]


def _for_re(written: TokenPattern) -> TokenPattern:
    """A pattern that matches what ANTLR would with the one `written`."""
    if written.literal:
        return written
    try:
        nfa = Nfa(written.node, Policy.ANTLR)
    except OverBudget:
        raise PatternTooLarge(f"it has more than {MAX_STATES:,} states") from None
    if nfa.ops & {Op.LOOKAHEAD, Op.LOOKBEHIND, Op.UNKNOWN}:
        if any(isinstance(n, regexes.Recursion) for n in regexes.walk(written.node)):
            raise PatternError("a recursive token takes no lookaround or backreference")
        return written  # it says for itself where to stop
    if _is_left_recursive(nfa):
        raise PatternError("it can hold itself before it has read a character")
    if nfa.is_regular:
        with suppress(OverBudget):
            dfas, budget = Determinizer(alphabet_of([nfa])), Budget(_STEPS)
            meant = dfas.union([nfa], budget)
            if (
                written.nfa.is_regular
                and dfas.union([written.nfa], budget) == meant
                and not may_be_slow(written.nfa)
            ):
                return written
            node = expression(meant, budget) or regexes.one_of(())
            return replace(written, node=node)
    return replace(written, exhaustive=True, automaton=nfa)


def _is_left_recursive(nfa: Nfa) -> bool:
    """Whether a call can lead back to itself with nothing read, if callees may be empty."""

    def unread(number: int) -> tuple[int, ...]:
        state = nfa.states[number]
        return () if state.op in (Op.CHAR, Op.END) else state.targets

    calls = {n: s.targets[1] for n, s in enumerate(nfa.states) if s.op is Op.CALL}
    return any(calls.get(n) in cycle for cycle in cycles(calls, unread) for n in cycle)


def _literal(node: Node) -> Text | None:
    """The one text that a node matches, or the ASCII text that it matches in any case."""
    atoms = node.parts if isinstance(node, Concat) else (node,)
    exact, folded = "", ""
    for atom in atoms:
        match unicode.in_any_version(atom.chars) if isinstance(atom, Atom) else ():
            case ((low, high),) if low == high:
                exact += chr(low)
                folded += "" if chr(low).isalpha() else chr(low)
            case ((upper, last), (lower, _) as small) if (
                upper == last and small == (upper + _CASE,) * 2 and chr(upper).isupper()
            ):
                folded += chr(lower)
    if atoms and len(exact) == len(atoms):
        return Text(exact)
    is_folded = atoms and len(folded) == len(atoms) and folded.isascii()
    return Text(folded, ignore_case=True) if is_folded else None
