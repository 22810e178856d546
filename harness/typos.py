"""Seeded typos in valid input, and how many errors recovery reports for them."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from types import ModuleType

import llgen
from harness.bundled import ROOT

LANGUAGES = {
    "JSON": ("grammars/json.llg", "harness/typo_samples/orders.json"),
    "PL/0": ("grammars/pl0.ebnf", "harness/typo_samples/numbers.pl0"),
    "SQL": ("grammars/sql.llg", "harness/typo_samples/library.sql"),
    "Python": ("grammars/python.llg", "grammars/samples/python/inventory.py"),
}


@dataclass(frozen=True)
class Typo:
    """The text from `start` to `end` is replaced by `written`."""

    start: int
    end: int
    written: str

    def apply(self, text: str) -> str:
        return text[: self.start] + self.written + text[self.end :]


@dataclass(frozen=True)
class Tally:
    """For single typos and for pairs: how many inputs gave each number of errors."""

    singles: Counter[int]
    pairs: Counter[int]


def typos(parser: ModuleType, text: str, count: int, seed: int) -> Iterator[Typo]:
    """Deletions, insertions and replacements of a token, in turn.

    The place is any written token; a new token is of any kind that the text holds.
    """
    rng = random.Random(seed)
    tokens = [token for token in parser.tokenize(text) if token.text.strip()]
    spellings = list({token.kind: token.text for token in tokens}.values())
    for number in range(count):
        token = rng.choice(tokens)
        other = rng.choice([word for word in spellings if word != token.text])
        written = ("", f"{other} {token.text}", f"{other} ")[number % 3]
        # Spaces keep tokens from running together, but must not change indentation.
        if text[: token.start].rpartition("\n")[2].strip():
            yield Typo(token.start, token.end, " " + written)
        else:
            rest = text[token.end :]
            spaces = 0 if written else len(rest) - len(rest.lstrip(" "))
            yield Typo(token.start, token.end + spaces, written)


def load(language: str) -> tuple[ModuleType, str]:
    grammar, sample = LANGUAGES[language]
    parser = llgen.compile(llgen.load(ROOT / grammar))
    text = (ROOT / sample).read_text(encoding="utf-8")
    parser.parse(text)
    return parser, text


def measure(language: str, count: int, seed: int) -> Tally:
    parser, text = load(language)
    singles: Counter[int] = Counter()
    early, late = [], []
    for typo in typos(parser, text, count, seed):
        if errors := parser.parse_recovering(typo.apply(text))[1]:
            singles[len(errors)] += 1
            if typo.start < 0.45 * len(text):
                early.append(typo)
            elif typo.start > 0.55 * len(text):
                late.append(typo)
    texts = [a.apply(b.apply(text)) for a, b in zip(early, late, strict=False)]
    return Tally(singles, Counter(len(parser.parse_recovering(t)[1]) for t in texts))
