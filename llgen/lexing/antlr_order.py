"""The patterns of a token that is matched as ANTLR matches a lexer rule.

That is by the rule of `regex/nfa.py`. A pattern gets the expression as written if `re` is
proved to match the same with it, or else one that is made from its automaton.
"""

from collections.abc import Iterator
from contextlib import suppress

from llgen.grammar import patterns
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import cycles
from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Either, Joined, Part, Pattern, Recursion, Text
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.automata import Alphabet, Machine
from llgen.regex.backtracking import may_be_slow
from llgen.regex.dfa import Member, language, letters_of
from llgen.regex.elimination import expression
from llgen.regex.nfa import Nfa, Op, has_paths
from llgen.regex.parsing import PatternError, PatternTooLarge, Reader
from llgen.regex.regexes import Atom, Concat, Loop, Node

_MAX_STATES = 50_000
_STEPS = 100_000
_CASE = ord("a") - ord("A")


def read_as_antlr(
    kind: int, token: TokenDefinition, pattern: Pattern
) -> list[TokenPattern]:
    """May raise PatternError."""
    node = Reader(f"g{kind}_", as_antlr=True).read(pattern)
    options = list(_options(pattern))
    if len(options) > 1 and regexes.is_plain(node) and not _is_lazy(node):
        # Keywords stay literals. Among lazy options, one can end another's search.
        nodes = [Reader(as_antlr=True).read(option) for option in options]
        others = [each for each in nodes if not _literal(each)]
        nodes = [each for each in nodes if _literal(each)]
        nodes += [regexes.either(others)] if others else []
        return [_pattern(kind, token, each) for each in nodes]
    return [_pattern(kind, token, node)]


def _options(pattern: Pattern) -> Iterator[Pattern]:
    is_recursive = any(isinstance(part, Recursion) for part in patterns.walk(pattern))
    match pattern:
        case Either() | Joined((_,)) | Part() if not is_recursive:
            for part in patterns.parts(pattern):
                yield from _options(part)
        case _:
            yield pattern


def _pattern(kind: int, token: TokenDefinition, node: Node) -> TokenPattern:
    if literal := _literal(node):
        return TokenPattern(kind, token, node, literal)
    if not has_paths(node):
        if any(isinstance(part, regexes.Recursion) for part in regexes.walk(node)):
            raise PatternError("a recursive token takes no lookaround or backreference")
        return TokenPattern(kind, token, node)  # it says for itself where to stop
    try:
        nfa = Nfa(node, Budget(_MAX_STATES))
    except OverBudget:
        raise PatternTooLarge(f"it has more than {_MAX_STATES:,} states") from None
    if _is_left_recursive(nfa):
        raise PatternError("it can hold itself before it has read a character")
    if not (nfa.uses(Op.CALL) or nfa.uses(Op.END)):
        with suppress(OverBudget):
            return TokenPattern(kind, token, _for_re(node, nfa))
    return TokenPattern(kind, token, node, exhaustive=True, automaton=nfa)


def _for_re(node: Node, nfa: Nfa) -> Node:
    """Raises OverBudget if there is no expression of a sensible size."""
    letters, budget = letters_of([nfa]), Budget(_STEPS)
    meant = language([Member(nfa, as_re=False)], letters, budget)
    if is_orderly(node) and not regexes.has_groups(node):
        hasty = language([Member(nfa, as_re=True)], letters, budget)
        if hasty == meant and not may_be_slow(Machine(node, Alphabet([node]), False)):
            return node
    return expression(meant, budget) or regexes.one_of(())


def is_orderly(node: Node) -> bool:
    """Whether `re` follows its paths in order: it has own rules for an empty round."""
    loops = (part for part in regexes.walk(node) if isinstance(part, Loop))
    return all(loop.most == 1 or regexes.widths(loop.body)[0] for loop in loops)


def _is_lazy(node: Node) -> bool:
    return any(isinstance(p, Loop) and p.manner == "?" for p in regexes.walk(node))


def _is_left_recursive(nfa: Nfa) -> bool:
    def first_calls(entry: int) -> list[int]:
        states = (nfa.states[number] for number, _ in nfa.closure([(entry, False)]))
        return [t for state in states if state.op is Op.CALL for t in state.targets]

    entries = [state.targets[1] for state in nfa.states if state.op is Op.CALL]
    return bool(cycles(entries, first_calls))


def _literal(node: Node) -> Text | None:
    """The one text that a node matches, or the ASCII text that it matches in any case."""
    atoms = node.parts if isinstance(node, Concat) else (node,)
    exact, folded = "", ""
    for atom in atoms:
        match atom:
            case Atom(((low, high),)) if low == high:
                exact += chr(low)
                folded += "" if chr(low).isalpha() else chr(low)
            case Atom(((upper, last), (lower, _) as small)) if (
                upper == last and small == (upper + _CASE,) * 2 and chr(upper).isupper()
            ):
                folded += chr(lower)
    if atoms and len(exact) == len(atoms):
        return Text(exact)
    is_folded = atoms and len(folded) == len(atoms) and folded.isascii()
    return Text(folded, ignore_case=True) if is_folded else None
