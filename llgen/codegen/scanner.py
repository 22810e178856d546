"""The part of a generated module that sets up its lexer and scanner.

Kinds go by their constants, and each token has a line of its own that black leaves alone,
so that one more token changes a line or two.
"""

from collections.abc import Iterable, Mapping, Sequence

from llgen.codegen.literals import string, strings
from llgen.codegen.patterns import bracketed, call, pattern_call, pattern_parts, raw
from llgen.grammar.graphs import bits
from llgen.grammar.model import Verb
from llgen.lexing.bulk import Bulk
from llgen.lexing.keywords import is_identifier, is_keyword
from llgen.lexing.lark_order.first_match import is_left_to
from llgen.lexing.layout import Layout
from llgen.lexing.modes.more_runs import more_run
from llgen.lexing.modes.plan import Mode
from llgen.lexing.plan import (
    Finders,
    First,
    LarkState,
    Longest,
    Scanner,
    Table,
)
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.charsets import spell_roughly
from llgen.regex.regexes import Node, has_groups, show, show_bare


def listed_patterns(scanner: Scanner) -> Sequence[TokenPattern]:
    """In the order of `_LEXER.patterns`."""
    if scanner.modes:
        return [pattern for mode in scanner.modes for pattern in mode.patterns]
    method = scanner.method
    return method.patterns if isinstance(method, Bulk) else scanner.patterns


class ScannerSection:
    """The `source` that defines `_LEXER` and `_SCANNER`, and what it needs of the runtime.

    That is some `files`, and the statements that are marked with its `features`.

    `constants` has the name of each kind. With `has_extras`, the module has optional parts,
    which need more of a scanner than `scan`.
    """

    def __init__(
        self, scanner: Scanner, constants: Sequence[str], has_extras: bool = False
    ) -> None:
        self._plan, self._constants = scanner, constants
        self.files = ["lexer", *pattern_parts(scanner)]
        self._needs_starts = (
            has_extras or scanner.follows_parser or bool(scanner.layout)
        )
        uses = {
            "contextual": scanner.follows_parser,
            "hint": scanner.unwritten,
            "lookarounds": isinstance(scanner.method, Bulk) and scanner.method.alone,
            "pieces": scanner.pieces,
        }
        self.features = {name for name, is_used in uses.items() if is_used}
        lexer = self._lexer()
        if scanner.layout:
            lexer = self._layout(lexer, scanner.layout)
        lines = (
            f"_LEXER = {lexer}",
            *self._attributes(),
            f"_SCANNER = {self._scanner()}",
        )
        self.source = "\n".join(lines)

    def _new(self, file: str, name: str, *arguments: str, **settings: str) -> str:
        """A call of a class that stands in a file of `runtime/scanning`."""
        self.files.append(file)
        return call(name, *arguments, **settings)

    def _kinds(self, kinds: Iterable[int]) -> str:
        """A tuple of constants, or nothing if there are none."""
        names = sorted({self._constants[kind] for kind in kinds})
        return f"({', '.join(names)}{',' * (len(names) == 1)})" if names else ""

    def _keywords(self, kinds: Iterable[int]) -> str:
        """The same with a line for each, since there may be hundreds."""
        return bracketed("()", sorted({f"{self._constants[kind]}," for kind in kinds}))

    def _by_kind(self, values: Mapping[int, str]) -> str:
        """A dict of the values that are not empty, or nothing if there are none."""
        return _dict({self._constants[kind]: text for kind, text in values.items()})

    def _attributes(self) -> list[str]:
        """The statements that set what few lexers have."""
        plan, unwritten = self._plan, self._plan.unwritten
        names = ", ".join(unwritten[:3]) + ", ..." * (len(unwritten) > 3)
        hint = f"this is no token; the grammar has no pattern for {names}: use parse_tokens"
        pieces = {string(n): self._kinds(bits(mask)) for n, mask in plan.pieces.items()}
        values = {
            "pieces": _dict(pieces),
            "inner.hint" if plan.layout else "hint": names and string(hint),
        }
        return [f"_LEXER.{name} = {value}" for name, value in values.items() if value]

    def _lexer(self) -> str:
        plan = self._plan
        if not plan.modes:
            return call("_Lexer", "_ATN", self._matcher(listed_patterns(plan)))
        rows = (f"{string(mode.name)}: {self._mode(mode)}," for mode in plan.modes)
        modes = bracketed("{}", rows)
        types, more, commands = {}, [], {}
        for kind, token in {p.kind: p.token for p in plan.patterns}.items():
            if token.yields not in (None, token.name):
                types[kind] = self._constants[plan.vocabulary.names.index(token.yields)]
            more += [kind for each in token.commands if each.verb is Verb.MORE]
            others = (c for c in token.commands if c.verb not in (Verb.TYPE, Verb.MORE))
            if pairs := [strings((each.verb.value, each.name)) for each in others]:
                commands[kind] = f"({', '.join(pairs)},)"
        settings = {"types": self._by_kind(types), "more": self._kinds(more)}
        settings["commands"] = self._by_kind(commands)
        return self._new("modes", "_ModalLexer", "_ATN", modes, **settings)

    def _mode(self, mode: Mode) -> str:
        method, settings = self._plan.method, {}
        if isinstance(method, Finders):
            finder = method.by_mode[mode.name]
            settings = {
                "tokens": _any_of(finder.tokens),
                "skip": raw(show(finder.skip)),
            }
        for name, pattern in (("empty", mode.empty), ("at_end", mode.at_end)):
            settings[name] = self._constants[pattern.kind] if pattern else ""
        if run := more_run(mode.patterns, isinstance(self._plan.winner, Longest)):
            settings["more_run"] = raw(show_bare(run))
        return call("_Mode", self._matcher(mode.patterns), **settings)

    def _matcher(self, patterns: Sequence[TokenPattern]) -> str:
        plan = self._plan
        rows = (pattern_call(p, self._constants[p.kind], plan) for p in patterns)
        listed = bracketed("[]", (f"{row}," for row in rows)) or "[]"
        settings = {"ignored": self._kinds(p.kind for p in patterns if p.token.ignored)}
        match plan.winner:
            case Longest() if not plan.contextual:
                return call("_Matcher", listed, **settings)
            case Longest():
                keywords = self._keywords(p.kind for p in patterns if is_keyword(p))
                words = self._kinds(p.kind for p in patterns if is_identifier(p))
                if keywords and words:
                    settings |= {"keywords": keywords, "identifiers": words}
                return self._new("contextual", "_ContextualMatcher", listed, **settings)
            case First() as winner:
                settings |= self._lark_settings(winner, set(patterns))
                return self._new("first_match", "_FirstMatcher", listed, **settings)

    def _lark_settings(self, winner: First, here: set[TokenPattern]) -> dict[str, str]:
        def keywords(left: bool) -> str:
            rows = {
                host.kind: self._keywords(
                    k.kind for k in own if is_left_to(k, host) == left
                )
                for host, own in winner.keywords.items()
                if host in here
            }
            return self._by_kind(rows)

        def row(state: LarkState) -> str:
            masks = state.shifts, state.tried & ~state.shifts, state.stray
            return f"({', '.join(self._kinds(bits(m)) or '()' for m in masks)}),"

        states = {
            kind: bracketed("[]", sorted(map(row, following)))
            for kind, following in winner.lark_states.items()
            if not self._plan.modes
        }
        return {
            "contextual": "True" * self._plan.contextual,
            "keywords": keywords(left=True),
            "caseless": keywords(left=False),
            "wanted": self._kinds(winner.wanted),
            "lark_states": self._by_kind(states),
        }

    def _layout(self, inner: str, layout: Layout) -> str:
        return self._new(
            "layout",
            "_LayoutLexer",
            inner,
            newline=self._constants[layout.newline],
            indent=self._constants[layout.indent],
            dedent=self._constants[layout.dedent],
            opening=self._kinds(layout.opening),
            closing=self._kinds(layout.closing),
            open_ended=strings(layout.open_ended) if layout.open_ended else "",
            mixed=strings(layout.mixed) if layout.mixed else "",
        )

    def _scanner(self) -> str:
        """Unless context matters, layout is a second pass over the other scanner's tokens."""
        plan, layout = self._plan, self._plan.layout
        if not layout or plan.contextual:
            scanner = self._method("_LEXER")
        else:
            inner = self._method("_LEXER.inner")
            scanner = self._new("layout_scanner", "_LayoutScanner", "_LEXER", inner)
        if layout and layout.as_lark and isinstance(plan.method, Table):
            spaces = self._space_settings()
            return self._new(
                "indenter", "_IndenterScanner", "_LEXER", scanner, **spaces
            )
        return scanner

    def _method(self, lexer: str) -> str:
        match self._plan.method:
            case Table():
                spaces = self._space_settings()
                return self._new("table", "_TableScanner", lexer, **spaces)
            case Finders():
                return self._new("mode_scanner", "_ModeScanner", lexer)
            case Bulk() as bulk:
                return self._bulk(lexer, bulk)

    def _space_settings(self) -> dict[str, str]:
        seconds = self._plan.spaces.seconds.items()
        classes = {
            k: raw(spell_roughly(chars) if chars else "") for k, chars in seconds
        }
        blanks = self._kinds(self._plan.spaces.blanks)
        return {"blanks": blanks, "after_space": self._by_kind(classes)}

    def _bulk(self, lexer: str, bulk: Bulk) -> str:
        scanner = self._new(
            "bulk",
            "_BulkScanner",
            lexer,
            tokens=_any_of(bulk.tokens),
            skip=raw(show(bulk.skip)),
            by_initial="True" * bulk.by_initial,
        )
        is_plain = not (
            bulk.finds_ignored or bulk.unless or any(map(has_groups, bulk.tokens))
        )
        if is_plain and not (self._needs_starts or self._plan.overruns):
            return scanner
        return self._new(
            "splitting",
            "_SplittingScanner",
            scanner,
            finds_ignored="True" * bulk.finds_ignored,
            unless=bulk.unless and ascii(bulk.unless),
        )


def _dict(values: Mapping[str, str]) -> str:
    rows = (f"{key}: {value}," for key, value in values.items() if value)
    return bracketed("{}", sorted(rows))


def _any_of(options: Sequence[Node]) -> str:
    """The alternation of some expressions, with a line for each."""
    first, *others = map(show_bare, options)
    return bracketed("()", [raw(first), *(raw(f"|{each}") for each in others)])
