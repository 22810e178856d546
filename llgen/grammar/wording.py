"""Phrases for messages, and rules spelled in a grammar's own notation."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from os.path import commonprefix

from llgen.grammar.model import END, Alternative, Expression, Grammar

QUOTE_WIDTH = 48
LIST_LENGTH = 5

# As C# and some standards write a character.
WIDE_HEX = re.compile(r"\\x00[0-9A-Fa-f]{2}")

DEFINERS = dict.fromkeys(("llg", "lark", "pgen", "antlr"), ":")
DEFINERS |= dict.fromkeys(("iso", "wirth", "abnf"), " =")
_PLAIN = re.compile(r"""["'].+["']i?|[A-Z_][A-Z_0-9]+""")
TERMINATORS = {"iso": " ;", "wirth": " .", "antlr": " ;"}


@dataclass(frozen=True, slots=True)
class Style:
    """How a grammar writes its rules."""

    notation: str
    definer: str
    angled: bool

    @property
    def extended(self) -> bool:
        """Whether advice may use brackets and repetition."""
        return self.notation != "bnf"

    @property
    def has_predicates(self) -> bool:
        return self.notation in ("llg", "lark")

    @property
    def bar(self) -> str:
        return "/" if self.notation == "abnf" else "|"

    def name(self, rule: str) -> str:
        return f"<{rule}>" if self.angled else rule

    def tail_name(self, rule: str, grammar: Grammar) -> str:
        """A free name, primed as in textbooks, for the rest of a rule."""
        return self.name(primed(rule, grammar.rule, grammar.token))

    def starts(self, rules: Iterable[str]) -> str:
        """What makes these the start rules. A .g4 file takes no directive."""
        if self.notation == "antlr":
            return " ".join(f"--start {rule}" for rule in rules)
        return " ".join(("%start", *rules))

    def sequence(self, items: Iterable[str]) -> str:
        separator = ", " if self.notation == "iso" else " "
        return separator.join(item for item in items if item)

    def group(self, options: Sequence[str], *, repeated: bool = False) -> str:
        """A bracketed choice, in which an empty option makes the rest optional."""
        text = f" {self.bar} ".join(option for option in options if option)
        braces = self.notation in ("iso", "wirth")
        if repeated and self.notation == "abnf":
            return f"*({text})"
        if repeated:
            return f"{{{text}}}" if braces else f"({text})*"
        if not all(options):
            brackets = braces or self.notation in ("pgen", "abnf")
            return f"[{text}]" if brackets else f"({text})?"
        return f"({text})" if len(options) > 1 else text

    def rule(self, head: str, alternatives: Iterable[str]) -> str:
        empty = "" if self.extended else "ε"
        body = f" {self.bar} ".join(
            alternative or empty for alternative in alternatives
        )
        return f"{head}{self.definer} {body}{TERMINATORS.get(self.notation, '')}"


def style_of(grammar: Grammar) -> Style:
    text = grammar.rules[0].text if grammar.rules else ""
    notation = grammar.notation
    arrow = re.search(
        r"::=|->|→|(?<=[\s\w>])(?:=(?![=>])|:(?=\s[^\n=→>]*$)|<-)", text, re.M
    )
    definer = DEFINERS.get(notation, f" {arrow[0] if arrow else '::='}")
    angled = notation == "bnf" and bool(re.match(r"[\d\W]*?<", text))
    return Style(notation, definer, angled)


def primed(name: str, *taken: Container[str]) -> str:
    """The name with as many primes as make it free: `E`, `E'`, `E''`."""
    while any(name in each for each in taken):
        name += "'"
    return name


def written(part: Expression | Alternative) -> str:
    """A part's source text on one line."""
    span = part.body.span if isinstance(part, Alternative) else part.span
    return " ".join(line.strip() for line in span.text.strip().split("\n"))


def quoted(part: Expression | Alternative) -> str:
    """A part's source text for use in a sentence, cut if it is long."""
    text = written(part)
    if len(text) > QUOTE_WIDTH:
        text = text[: QUOTE_WIDTH - 4].rsplit(" ", 1)[0] + " ..."
    return f"`{text or 'ε'}`"


def listed(
    names: Iterable[str], conjunction: str = "and", most: int = LIST_LENGTH
) -> str:
    """`a`, `a and b`, `a, b and c`; a list of more than `most` ends in a count."""
    words = list(names)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    *front, last = words or ["nothing"]
    return f"{', '.join(front)} {conjunction} {last}" if front else last


def terminals(names: Iterable[str], conjunction: str = "and") -> str:
    """Lists terminals. A bare one such as `a` or `,` is set off from the prose."""
    return listed(
        (
            (
                "the end of input"
                if name == END
                else name if _PLAIN.fullmatch(name) else f"`{name}`"
            )
            for name in names
        ),
        conjunction,
    )


def chain(names: Sequence[str]) -> str:
    """`a -> b -> a`, with the middle of a long chain left out."""
    return " -> ".join(names if len(names) <= 9 else [*names[:5], "...", *names[-3:]])


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that a misspelt name most likely stands for."""
    folded = {candidate.casefold(): candidate for candidate in candidates}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def is_typo(word: str, name: str) -> bool:
    """Whether they differ only in case, in `_` for `-`, and in one letter or one swap."""
    one, other = (re.sub(r"[ _-]", "", each.casefold()) for each in (word, name))
    same = len(commonprefix([one, other]))
    one, other = one[same:], other[same:]
    is_swap = one[:2] == other[1::-1] and one[2:] == other[2:]
    return is_swap or one[1:] in (other, other[1:]) or one == other[1:]


def reading_note(grammar: Grammar) -> str:
    """What goes with the rules of a grammar that the reader had to space out."""
    names = " ".join(token.name for token in grammar.tokens if not token.ignored)
    return (
        "This is how the symbols were read; spaces, %letters or %words can change it. "
        f"The terminals are: {names or 'none'}"
    )


def wide_hex_complaint(escape: str) -> tuple[str, str]:
    """The message and the help for a match of WIDE_HEX."""
    return (
        f'{escape} is the character \\x00 and then "{escape[4:]}": \\x takes two digits',
        f"for one character write \\u{escape[2:]}, and for three \\u0000{escape[4:]}",
    )


def operand(name: str) -> str:
    """A name as a directive spells it."""
    is_plain = re.fullmatch(r"[^\s()]+|\?.*\?|\".*\"", name)
    return name if is_plain else f"<{name}>"
