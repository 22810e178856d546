"""How each rule and token of a grammar is written in a notation."""

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property
from string import ascii_lowercase, hexdigits

from llgen.grammar.intervals import complement, of
from llgen.grammar.model import (
    Grammar,
    Nonterminal,
    Origin,
    Sequence,
    Shape,
    Terminal,
    TokenDefinition,
    TokenOrder,
    used_tokens,
    walk_rules,
)
from llgen.grammar.patterns import Characters, Part, Regex, Text, walk
from llgen.grammar.wording import DEFINERS, Style
from llgen.notations.printing.patterns import pattern_text, range_text
from llgen.notations.reading.lexemes import WORD
from llgen.notations.reading.literals import quoted

# What BNF reads as something other than a terminal or a name.
_NOT_BARE = ("ε", "ϵ", "𝜀", "𝜖", "ɛ", "λ", "Λ", "epsilon")
_BARE_WORD = r"\w+(?:-\w+)*'*"
_BARE_SIGN = r"[][(){},;?.@%]|(?!.*(?:/[/*]|->|=>|::))[-+*/=<>!&^~:]+"
_NAMES = {
    "bnf": r"\w(?:[\w' -]{0,150}[\w'])?",
    "iso": r"[^\W\d]\w*(?:[ -]\w+){0,15}",
    "wirth": r"[^\W\d]\w*(?:-\w+)*",
    "w3c": r"[^\W\d]\w*(?:[-.]\w+)*",
    "pgen": r"[^\W\d]\w*",
    "abnf": r"[A-Za-z][A-Za-z0-9-]*",
}


class Spelling:
    """`rules` and `named` give names, `inline` the tokens that are written in place.

    `parts` are the patterns of the tokens that stand inside others by name. In BNF, `quoting` says whether any literal is quoted, which makes brackets operators.
    """

    def __init__(self, grammar: Grammar, notation: str) -> None:
        self.notation = notation
        self.like_lark = notation in ("llg", "lark")
        self._grammar = grammar
        self._taken: set[str] = set(_NOT_BARE)
        self.rules: dict[str, str] = {}
        self.named: dict[str, str] = {}
        self.inline: dict[str, str] = {}
        used = set(used_tokens(*grammar.rules))
        in_place = self._regexes_keep_their_order()
        for token in grammar.tokens:
            if written := self._written_in_place(token, in_place, token.name in used):
                self.inline[token.name] = written
        inner = (p for t in grammar.tokens if t.pattern for p in walk(t.pattern))
        self.parts = {p.name: p.pattern for p in inner if isinstance(p, Part)}
        self._choose_names()
        self.quoting = False
        if notation == "bnf":
            parts = walk_rules(grammar.rules)
            flat = all(isinstance(p, Terminal | Nonterminal | Sequence) for p in parts)
            self._unquote([t for t in grammar.tokens if t.name in used], flat)
        angled = notation == "bnf" and (
            self.quoting
            or any(t.origin is Origin.UNDEFINED for t in grammar.tokens)
            or not all(
                re.fullmatch(_BARE_WORD, name)
                for name in (*self.rules.values(), *self.named.values())
            )
        )
        arrow = " ->" if notation == "bnf" and not angled else " ::="
        self.style = Style(notation, DEFINERS.get(notation, arrow), angled)

    def operand(self, name: str) -> str:
        """A symbol of the model, or a name for `%prec`, as a directive mentions it."""
        if name in self.inline:
            pattern = self._grammar.token[name].pattern
            assert pattern is not None
            if self.inline[name] == name and name not in (";", "%"):
                return name
            return pattern_text(pattern)
        chosen = self.rules.get(name) or self.named[name]
        return f"<{chosen}>" if " " in chosen and chosen[0] != "?" else chosen

    def fresh(self, wish: str) -> str:
        """A name that nothing else has."""
        name, number = wish, 1
        is_abnf = self.notation == "abnf"  # whose names have no case, and no underscore
        while (key := name.lower() if is_abnf else name) in self._taken:
            number += 1
            name = f"{wish}{'-' if is_abnf else '_'}{number}"
        self._taken.add(key)
        return name

    def _choose_names(self) -> None:
        """Names that can stay are given out first, so that none of them has to change."""
        grammar = self._grammar
        wishes: list[tuple[dict[str, str], str, str]] = []
        for rule in grammar.rules:
            wish = self._legal(rule.name, str.lower, rule.shape is Shape.SPLICE)
            wishes.append((self.rules, rule.name, wish))
        for token in grammar.tokens:
            if token.name not in self.inline:
                wishes.append((self.named, token.name, self._token_wish(token)))
        for name in (name for name in self.parts if name not in grammar.token):
            wishes.append((self.named, name, self._legal(name, str.upper, True)))
        for name in (name for level in grammar.levels for name in level.names):
            if name not in grammar.token:
                wishes.append((self.named, name, self._legal(name, str.upper, False)))
        for table, name, wish in sorted(wishes, key=lambda each: each[1] != each[2]):
            table[name] = self.fresh(wish)

    def _token_wish(self, token: TokenDefinition) -> str:
        name = token.name
        if self.notation == "iso" and re.fullmatch(r"\? \w[^?]* \?", name):
            return name
        if token.origin is Origin.INLINE and not isinstance(token.pattern, Text):
            name = "PATTERN"
        if self.notation == "pgen" and token.origin is Origin.UNDEFINED:
            name = name.lower()  # in upper case it would be the caller's to supply
        from_lark = self._grammar.notation in ("llg", "lark")
        return self._legal(name, str.upper, from_lark and name.startswith("_"))

    def _legal(self, name: str, case: Callable[[str], str], underscore: bool) -> str:
        if not self.like_lark and re.fullmatch(_NAMES[self.notation], name):
            return name
        # They are the kinds in ANTLR's trees; `%token` can define a token of any name.
        is_kept = (
            self.notation == "llg"
            and self._grammar.token_order is TokenOrder.AS_DEFINED
        )
        if (
            is_kept
            and re.fullmatch(WORD, name)
            and (case is str.upper or not name.isupper())
        ):
            return name
        plain = re.sub(r"\W+", "_", name.replace("'", "_prime")).strip("_")[:100]
        if self.notation in ("lark", "abnf"):  # their names are ASCII
            plain = (
                unicodedata.normalize("NFKD", plain).encode("ascii", "ignore").decode()
            )
        if not plain[:1].isalpha():
            plain = f"symbol_{plain}".rstrip("_")
        if not self.like_lark:
            return plain.replace("_", "-") if self.notation == "abnf" else plain
        plain = case(plain)
        if plain.isupper() != (case is str.upper):  # a script without case
            plain = case("t_") + plain
        return "_" * underscore + plain

    def _regexes_keep_their_order(self) -> bool:
        """Whether patterns can stay in the rules, which come before all definitions."""
        rivals = [
            t for t in self._grammar.tokens if not isinstance(t.pattern, Text | None)
        ]
        in_rules = [
            t.name for t in rivals if t.origin is Origin.INLINE and not t.ignored
        ]
        uses = dict.fromkeys(used_tokens(*self._grammar.rules, predicates=True))
        wanted = set(in_rules)
        first = [token.name for token in rivals[: len(in_rules)]]
        return first == in_rules == [name for name in uses if name in wanted]

    def _written_in_place(
        self, token: TokenDefinition, regexes: bool, used: bool
    ) -> str | None:
        if token.origin is not Origin.INLINE or token.pattern is None:
            return None
        if token.ignored and not used:
            return pattern_text(token.pattern)
        match token.pattern:
            case Text(text, ignore_case) if self.like_lark:
                return quoted(text, ignore_case)
            case Text(text, False) if self.notation == "abnf" and used:
                # ABNF takes a string apart, which only a grammar of characters allows.
                is_whole = len(text) > 1 and not self._is_of_characters
                return (
                    None
                    if is_whole or self._in_directive(token.name)
                    else _abnf_string(text)
                )
            case Text(text, False) if used:
                return self._literal(text)
            case Characters(ranges) if not self._in_directive(token.name):
                return self._class(ranges)
            case Regex() if self.like_lark and regexes:
                return pattern_text(token.pattern)
        return None

    @cached_property
    def _is_of_characters(self) -> bool:
        return all(
            isinstance(token.pattern, Text | Characters) and not token.ignored
            for token in self._grammar.tokens
        )

    def _in_directive(self, name: str) -> bool:
        grammar = self._grammar
        listed = name in grammar.greedy and not is_greedy_everywhere(grammar)
        return listed or any(name in level.names for level in grammar.levels)

    def _literal(self, text: str) -> str | None:
        """None for one that the notation cannot quote."""
        has_escapes = self.notation not in ("iso", "w3c")
        if text.isprintable() and (
            "\\" not in text or text == "\\" and not has_escapes
        ):
            for quote in "'\"" if self.notation == "pgen" else "\"'":
                if quote not in text:
                    return quote + text + quote
        return quoted(text) if has_escapes else None

    def _class(self, ranges: tuple[tuple[int, int], ...]) -> str:
        if self.notation == "w3c":
            negated = 0 < len(complement(ranges)) < len(ranges)
            text = ""
            for pair in complement(ranges) if negated else ranges:
                # A letter or digit must not run on from a #xN.
                runs_on = chr(pair[0]) in hexdigits and re.search(r"#x\w+$", text[-9:])
                low = f"#x{pair[0]:X}" if runs_on else _code_point(pair[0], "{}")
                text += (
                    low if pair[0] == pair[1] else f"{low}-{_code_point(pair[1], '{}')}"
                )
            return f"[{'^' * negated}{text}]"
        if self.notation == "abnf":
            return _abnf_class(ranges)
        if self.notation == "iso":
            written = [
                " .. ".join(_code_point(c, '"{}"') for c in pair) for pair in ranges
            ]
        else:
            written = [range_text(low, high) for low, high in ranges]
        return written[0] if len(written) == 1 else f"({' | '.join(written)})"

    def _unquote(self, used: list[TokenDefinition], flat: bool) -> None:
        """Terminals that were bare stay bare where BNF reads them back the same."""
        written = [token for token in used if token.name in self.inline]
        bare = [
            t
            for t in written
            if t.pattern == Text(t.name) and t.name not in self._taken
        ]
        words = [token for token in bare if re.fullmatch(_BARE_WORD, token.name)]
        signs = [token for token in bare if re.fullmatch(_BARE_SIGN, token.name)]
        if flat and len(words) + len(signs) == len(written):
            stay = words + signs
        else:
            self.quoting = bool(written)
            stay = words if len(words) < len(written) else []
        self.inline.update((token.name, token.name) for token in stay)
        self._taken.update(token.name for token in stay)


def is_greedy_everywhere(grammar: Grammar) -> bool:
    needed = (token.name for token in grammar.tokens if not token.ignored)
    return bool(grammar.greedy) and grammar.greedy.issuperset(needed)


def _abnf_string(text: str) -> str:
    if not re.fullmatch(r"[ !#-~]+", text):
        return "%x" + ".".join(f"{ord(character):02X}" for character in text)
    return "%s" * (text.lower() != text.upper()) + f'"{text}"'


def _abnf_class(ranges: tuple[tuple[int, int], ...]) -> str:
    letter = chr(ranges[-1][0]) if ranges else ""
    if letter in ascii_lowercase and ranges == of(letter + letter.upper()):
        return f'"{letter}"'
    written = [f"%x{low:02X}-{high:02X}" for low, high in ranges]
    return written[0] if len(written) == 1 else f"({' / '.join(written)})"


def _code_point(code: int, form: str) -> str:
    character = chr(code)
    plain = character.isascii() and (
        character.isalnum() or character in "_.+*/=<>!@$%&"
    )
    return form.format(character) if plain else f"#x{code:X}"
