"""Token patterns as Python source: calls of the runtime's `_Pattern` and its subclasses."""

from collections.abc import Iterable

from llgen.codegen.literals import string
from llgen.lexing.bulk import Bulk
from llgen.lexing.plan import Longest, Scanner
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.charsets import spell_exactly, spell_roughly
from llgen.regex.nfa import Nfa, Op, Policy
from llgen.regex.regexes import (
    EMPTY,
    Alternation,
    Concat,
    Group,
    Nest,
    chain,
    has_nest,
    show_bare,
)
from llgen.regex.unrolling import tuned

_LETTERS = {  # as `_Automaton` reads them
    Op.UNKNOWN: "f",  # only in an automaton that may accept too much
    Op.CHAR: "t",
    Op.MATCH: "m",
    Op.END: "e",
    Op.SPLIT: "f",
    Op.LAZY_SPLIT: "l",
    Op.CALL: "c",
    Op.ACCEPT: "r",
}


def pattern_parts(scanner: Scanner) -> list[str]:
    """The runtime's files that the calls for a scanner's patterns need."""
    needed = {
        "caseless": any(p.literal and p.literal.ignore_case for p in scanner.patterns),
        "automaton": any(
            p.exhaustive and not isinstance(p.node, Nest) for p in scanner.patterns
        ),
        "nested": any(has_nest(p.node) for p in scanner.patterns if p.exhaustive),
        "guard": bool(scanner.overruns),
    }
    return [name for name, is_needed in needed.items() if is_needed]


def pattern_call(pattern: TokenPattern, kind: str, scanner: Scanner) -> str:
    """`kind` is the name of the pattern's constant."""
    source, overrun = _unguarded(pattern, kind, scanner), scanner.overruns.get(pattern)
    if overrun is None:
        return source
    policy = "" if overrun.is_exact else "shortest"
    opening = "".join(spell_roughly(chars) for chars in overrun.opening)
    return call(
        "_Guarded",
        source,
        automaton_call(overrun.nfa, kind, policy=policy),
        opening=raw(opening),
        onward=raw(spell_roughly(overrun.onward)),
        overshoots="True" * overrun.overshoots,
    )


def _unguarded(pattern: TokenPattern, kind: str, scanner: Scanner) -> str:
    if literal := pattern.literal:
        if not literal.ignore_case:
            return f"_Literal({kind}, {string(literal.text)})"
        ascii_only = ", ascii_only=True" * (scanner.winner == Longest(ascii_case=True))
        return f"_Caseless({kind}, {string(literal.text)}{ascii_only})"
    first, inside = (spell_roughly(c) for c in (pattern.initials, pattern.alphabet))
    if isinstance(pattern.node, Nest):
        return _nested_call(pattern.node, kind, first, inside)
    if pattern.exhaustive:
        nfa = pattern.automaton or Nfa(pattern.node, Policy.LONGEST, delegate=True)
        return automaton_call(nfa, kind, first, inside)
    source, method = show_bare(tuned(pattern.node)), scanner.method
    arguments = f"{kind}, {raw(source)}, {raw(first)}, {raw(inside)}"
    if isinstance(method, Bulk) and pattern in method.alone:
        return f"_Lookaround({arguments}, {raw(show_bare(method.alone[pattern]))})"
    return f"_Pattern({arguments})"


def _nested_call(nest: Nest, kind: str, first: str = "", inside: str = "") -> str:
    insides = []
    for node in nest.insides:
        *run, ends = node.parts if isinstance(node, Concat) else [node]
        assert isinstance(ends, Alternation)
        # With an ending that cannot fail, `re` never goes back into the run.
        ends = Alternation((*ends.parts, Group(EMPTY, "stuck")))
        insides.append(raw(show_bare(chain([*run, ends]))))
    arguments = f"{kind}, {raw(first)}, {raw(inside)}, {raw(show_bare(nest.opener))}"
    return f"_Nested({arguments}, {nest.first}, [{', '.join(insides)}])"


def automaton_call(
    nfa: Nfa, kind: str, first: str = "", inside: str = "", policy: str = ""
) -> str:
    """An `_Automaton`, under the NFA's own policy unless another is named."""
    regexes: dict[str, int] = {}
    words = []
    for state in nfa.states:
        operands = list(state.targets)
        if state.op in (Op.CHAR, Op.MATCH):
            is_antlr = nfa.policy is Policy.ANTLR  # whose cases are not those of `re`
            if isinstance(state.node, Nest):
                regex = f"{_nested_call(state.node, kind)}.last_closer"
            elif is_antlr:
                regex = raw(spell_exactly(state.chars))
            else:
                regex = raw(show_bare(state.node))
            operands.insert(0, regexes.setdefault(regex, len(regexes)))
        words.append(_LETTERS[state.op] + ",".join(map(str, operands)))
    table, listed = " ".join(words), ", ".join(regexes)
    arguments = f'{kind}, {raw(first)}, {raw(inside)}, {nfa.start}, "{table}"'
    return f'_Automaton({arguments}, [{listed}], "{policy or nfa.policy.name.lower()}")'


def call(name: str, *arguments: str, **settings: str) -> str:
    """A call. Empty settings are left out."""
    named = [f"{key}={value}" for key, value in settings.items() if value]
    return f"{name}({', '.join([*arguments, *named])})"


def bracketed(brackets: str, lines: Iterable[str]) -> str:
    """The lines, indented, between a pair of brackets; or nothing if there are none."""
    body = "".join(f"\n{line}" for line in lines).replace("\n", "\n    ")
    return body and f"{brackets[0]}{body}\n{brackets[1]}"


def raw(regex: str) -> str:
    """A raw string. In the printable source of a regex, a quote may be escaped."""
    if '"' in regex and "'" not in regex:
        return f"r'{regex}'"
    return 'r"' + regex.replace('"', '\\"') + '"'
