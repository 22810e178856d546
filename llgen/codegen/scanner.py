"""The part of a generated module that sets up its scanner: one call, laid out by black."""

from collections.abc import Iterable, Sequence

from llgen.grammar.graphs import bits
from llgen.grammar.intervals import Ranges
from llgen.grammar.model import Verb
from llgen.lexing.bulk import Bulk
from llgen.lexing.keywords import is_identifier, is_keyword
from llgen.lexing.lark_order.first_match import is_left_to
from llgen.lexing.lark_order.spaces import find_spaces
from llgen.lexing.modes.plan import Mode
from llgen.lexing.overruns import Overrun
from llgen.lexing.scanner import LarkState, Scanner
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.charsets import spell, spell_roughly
from llgen.regex.nfa import Nfa, Op
from llgen.regex.regexes import (
    Alternation,
    Concat,
    Loop,
    Nest,
    Node,
    has_nest,
    show,
    show_bare,
    widths,
)
from llgen.regex.unrolling import tuned

_LINE = 72  # of a regular expression's source, where it can be broken
_OPERATIONS = {
    Op.CHAR: "t",
    Op.END: "e",
    Op.SPLIT: "f",
    Op.LAZY_SPLIT: "l",
    Op.CALL: "c",
    Op.ACCEPT: "r",
}


def scanner_parts(scanner: Scanner) -> tuple[str, ...]:
    """The runtime files that the section needs."""
    needed = {
        "lexer": True,
        "bulk": scanner.bulk is not None,
        "contextual": scanner.contextual and scanner.keywords is None,
        "first_match": scanner.keywords is not None,
        "offside": scanner.offside is not None,
        "indenter": scanner.offside is not None and scanner.offside.as_lark,
        "delimited": bool(scanner.delimiters),
        "overrunning": bool(scanner.overruns),
        "modes": bool(scanner.modes),
        "caseless": any(_is_caseless(p, scanner) for p in scanner.patterns),
        "automaton": any(p.automaton for p in scanner.patterns),
        "exhaustive": any(p.exhaustive and not p.automaton for p in scanner.patterns),
        "nested": any(has_nest(p.node) for p in scanner.patterns if p.exhaustive),
    }
    return tuple(name for name, is_needed in needed.items() if is_needed)


def scanner_section(scanner: Scanner, constants: Sequence[str]) -> str:
    """Python source that defines `_LEXER`. `constants` names each kind."""
    bulk = scanner.bulk
    patterns = listed_patterns(scanner)
    arguments = ["_KIND_NAMES", _patterns(patterns, scanner, constants)]
    settings = _shared_settings(scanner, constants)
    if scanner.modes:
        modes = (
            f"\n{m.name!r}: {_mode(m, scanner, constants)}," for m in scanner.modes
        )
        settings |= _command_settings(scanner, constants)
        lexer = _call(
            "_ModalLexer", [arguments[0], f"{{{''.join(modes)}\n}}"], settings
        )
    elif bulk:
        lexer = _call("_BulkLexer", arguments, settings | _bulk_settings(bulk))
    elif scanner.keywords is not None:
        settings |= _first_match_settings(scanner, scanner.keywords, constants)
        lexer = _call("_FirstMatchLexer", arguments, settings)
    elif scanner.contextual:
        settings |= _contextual_settings(scanner, constants)
        lexer = _call("_ContextualLexer", arguments, settings)
    else:
        lexer = _call("_Lexer", arguments, settings)
    if offside := scanner.offside:
        settings = {
            "newline": constants[offside.newline],
            "indent": constants[offside.indent],
            "dedent": constants[offside.dedent],
            "opening": _kinds(offside.opening, constants),
            "closing": _kinds(offside.closing, constants),
            "open_ended": repr(offside.open_ended) if offside.open_ended else "",
        }
        if offside.mixed:
            settings |= {"mixed": repr(offside.mixed), "atn": "_ATN"}
        lexer = _call(
            "_IndenterLexer" if offside.as_lark else "_OffsideLexer", [lexer], settings
        )
    return f"_LEXER = {lexer}\n"


def listed_patterns(scanner: Scanner) -> Sequence[TokenPattern]:
    """In the order of `_LEXER.patterns`."""
    if scanner.modes:
        return [p for mode in scanner.modes for p in mode.patterns]
    return scanner.bulk.patterns if scanner.bulk else scanner.patterns


def _shared_settings(scanner: Scanner, constants: Sequence[str]) -> dict[str, str]:
    ignored = (p.kind for p in scanner.patterns if p.token.ignored)
    pieces = ", ".join(
        f"{name!r}: {_kinds(bits(mask), constants)}"
        for name, mask in scanner.pieces.items()
    )
    names = ", ".join(scanner.unwritten[:3]) + ", ..." * (len(scanner.unwritten) > 3)
    hint = f"this is no token; the grammar has no pattern for {names}: use parse_tokens"
    return {
        "ignored": _kinds(ignored, constants),
        "pieces": pieces and f"{{{pieces}}}",
        "hint": names and repr(hint),
    }


def _patterns(
    patterns: Sequence[TokenPattern], scanner: Scanner, constants: Sequence[str]
) -> str:
    calls = (pattern_call(p, constants[p.kind], scanner) for p in patterns)
    return "[" + "".join(f"\n{call}," for call in calls) + "\n]"


def _mode(mode: Mode, scanner: Scanner, constants: Sequence[str]) -> str:
    settings = {
        "tokens": _any_of(mode.finder.tokens),
        "skip": raw(show(mode.finder.skip)),
        "empty": constants[mode.empty.kind] if mode.empty else "",
        "at_end": constants[mode.at_end.kind] if mode.at_end else "",
    }
    return _call("_Mode", [_patterns(mode.patterns, scanner, constants)], settings)


def _command_settings(scanner: Scanner, constants: Sequence[str]) -> dict[str, str]:
    types, more, moves = [], [], []
    for kind, token in {p.kind: p.token for p in scanner.patterns}.items():
        if token.yields not in (None, token.name):
            target = scanner.vocabulary.names.index(token.yields)
            types.append(f"{constants[kind]}: {constants[target]}")
        more += [kind for each in token.commands if each.verb is Verb.MORE]
        if changes := tuple(
            f"{each.verb} {each.name}".strip()
            for each in token.commands
            if each.verb not in (Verb.TYPE, Verb.MORE)
        ):
            moves.append(f"{constants[kind]}: {changes!r}")
    return {
        "types": f"{{{', '.join(types)}}}" if types else "",
        "more": _kinds(more, constants),
        "moves": f"{{{', '.join(moves)}}}" if moves else "",
    }


def _any_of(options: Sequence[Node]) -> str:
    lines = [show_bare(options[0])]
    for option in map(show_bare, options[1:]):
        if len(lines[-1]) + len(option) >= _LINE:
            lines.append("")
        lines[-1] += "|" + option
    text = "\n".join(map(raw, lines))
    return f"(\n{text}\n)" if len(lines) > 1 else text


def _bulk_settings(bulk: Bulk) -> dict[str, str]:
    return {
        "tokens": _any_of(bulk.tokens),
        "skip": raw(show(bulk.skip)),
        "by_initial": "True" * bulk.by_initial,
        "unless": bulk.unless and ascii(bulk.unless),
        "sifts": "True" * bulk.sifts,
    }


def _contextual_settings(scanner: Scanner, constants: Sequence[str]) -> dict[str, str]:
    patterns = scanner.patterns
    keywords = [p for p in patterns if is_keyword(p)]
    identifiers = [p for p in patterns if keywords and is_identifier(p)]
    return {
        "atn": "_ATN",
        "blank": '" "' * scanner.skips_spaces,
        "keywords": _kinds((p.kind for p in keywords if identifiers), constants),
        "identifiers": _kinds((p.kind for p in identifiers), constants),
    }


def _first_match_settings(
    scanner: Scanner,
    keywords: dict[TokenPattern, list[TokenPattern]],
    constants: Sequence[str],
) -> dict[str, str]:
    def table(left: bool) -> str:
        rows = []
        for host, own in keywords.items():
            kinds = (each.kind for each in own if is_left_to(each, host) == left)
            if listed := _kinds(kinds, constants):
                rows.append(f"{constants[host.kind]}: {listed}")
        return f"{{{', '.join(rows)}}}" if rows else ""

    def masks(state: LarkState) -> str:
        return f"({', '.join(f'0x{mask:X}' for mask in state)})"

    strays = ", ".join(
        f"{constants[kind]}: [{', '.join(map(masks, states))}]"
        for kind, states in (scanner.strays or {}).items()
    )
    spaces = find_spaces(scanner.patterns)
    seconds = ", ".join(
        f"{constants[pattern.kind]}: {raw(spell_roughly(chars) if chars else '')}"
        for pattern, chars in spaces.seconds.items()
    )
    return {
        "atn": "_ATN" * scanner.contextual,
        "blanks": _kinds((p.kind for p in spaces.blanks), constants),
        "after_space": seconds and f"{{{seconds}}}",
        "keywords": table(left=True),
        "caseless": table(left=False),
        "strays": strays and f"{{{strays}}}",
        "wanted": _kinds(scanner.wanted, constants),
    }


def _is_caseless(pattern: TokenPattern, scanner: Scanner) -> bool:
    return bool(scanner.ascii_case and pattern.literal and pattern.literal.ignore_case)


def pattern_call(pattern: TokenPattern, kind: str, scanner: Scanner) -> str:
    """Python source that makes a pattern's `_Pattern`."""
    call = _plain_pattern(pattern, kind, scanner)
    overrun = scanner.overruns.get(pattern)
    if overrun is None:
        return call
    return _call("_Overrunning", [call], _overrun_settings(overrun))


def _overrun_settings(overrun: Overrun) -> dict[str, str]:
    dfa = overrun.dfa
    classes: dict[int, int] = {}
    words = []
    for state, moves in enumerate(dfa.moves):
        pairs = (
            f"{classes.setdefault(mask, len(classes))}>{target}"
            for target, mask in moves.items()
        )
        words.append("!" * (state in dfa.accepting) + ",".join(pairs))
    sources = (raw(spell(dfa.alphabet.chars(mask))) for mask in classes)
    return {
        "opening": raw(spell(overrun.opening)),
        "onward": raw(spell(overrun.onward)),
        "is_exact": str(overrun.is_exact),
        "table": repr(" ".join(words)),
        "classes": f"[{', '.join(sources)}]",
    }


def _plain_pattern(pattern: TokenPattern, kind: str, scanner: Scanner) -> str:
    if pattern.literal and _is_caseless(pattern, scanner):
        return f"_Caseless({kind}, {pattern.literal.text!r})"
    if pattern.literal:
        any_case = ", any_case=True" * pattern.literal.ignore_case
        return f"_Literal({kind}, {pattern.literal.text!r}{any_case})"
    classes = ", ".join(
        raw(spell_roughly(c)) for c in (pattern.initials, pattern.alphabet)
    )
    if pattern.automaton:
        return f"_Automaton({kind}, {classes}, {_automaton(pattern.automaton)})"
    if pattern.exhaustive:
        return f"_Exhaustive({kind}, {_reacher(pattern.node)}, {classes})"
    # Where it finds the tokens itself, it is worth the tuning that makes it less plain.
    is_finder = not (scanner.bulk or scanner.modes)
    source = show_bare(tuned(pattern.node)) if is_finder else pattern.source
    arguments = f"{kind}, {raw(source)}, {classes}"
    if scanner.bulk and (alone := scanner.bulk.alone.get(pattern)):
        arguments += f", alone={alone is pattern.node or raw(show_bare(alone))}"
    if pattern in scanner.delimiters:
        opener, closer = scanner.delimiters[pattern]
        return f"_Delimited({arguments}, opener={opener!r}, closer={closer!r})"
    return f"_Pattern({arguments})"


def _automaton(nfa: Nfa) -> str:
    """Its start, its table and its classes."""
    classes: dict[Ranges, int] = {}
    words = []
    for state in nfa.states:
        op, targets, chars = state.op, state.targets, state.chars
        taken = [classes.setdefault(chars, len(classes))] if op is Op.CHAR else []
        words.append(_OPERATIONS[op] + ",".join(map(str, (*taken, *targets))))
    sources = (raw(spell(chars)) for chars in classes)
    return ", ".join((str(nfa.start), repr(" ".join(words)), *sources))


def _reacher(node: Node) -> str:
    shortest, longest = widths(node)
    match node:
        case Nest(_, opener, first, insides):
            sources = ", ".join(raw(show_bare(inside)) for inside in insides)
            return f"_Nested({raw(show_bare(opener))}, {first}, {sources}).reach"
        case Concat(parts) if shortest < longest:
            return f"_reach_each({', '.join(map(_reacher, parts))})"
        case Alternation(parts) if shortest < longest:
            return f"_reach_any({', '.join(map(_reacher, parts))})"
        case Loop(body, least, most) if shortest < longest:
            return f"_reach_times({_reacher(body)}, {least}, {most})"
        case _:
            return f"_reach_fixed({raw(show_bare(node))})"


def _call(name: str, arguments: list[str], settings: dict[str, str]) -> str:
    """A call with an argument on each line. Empty settings are left out."""
    named = (f"{key}={value}" for key, value in settings.items() if value)
    return name + "(" + "".join(f"\n{each}," for each in (*arguments, *named)) + "\n)"


def _kinds(kinds: Iterable[int], constants: Sequence[str]) -> str:
    """A tuple of constants, or nothing if there are none."""
    names = [constants[kind] for kind in sorted(set(kinds))]
    return f"({', '.join(names)}{',' * (len(names) == 1)})" if names else ""


def raw(regex: str) -> str:
    """A raw string. In the printable source of a regex, a quote may be escaped."""
    if '"' in regex and "'" not in regex:
        return f"r'{regex}'"
    return 'r"' + regex.replace('"', '\\"') + '"'
