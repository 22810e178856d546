"""All short texts over a few characters, for each scanner, against `parse` alone."""

import itertools
import os
import random

import pytest

from harness.invariants import streamed
from tests.extras.chunks import chunked

LONGEST = int(os.environ.get("LLGEN_LENGTH", "3"))
BLANK = '\n%ignore " "'

MODES = """
start: A | S | OPEN (B | S)* CLOSE
A: "a"
OPEN: "<" -> push(inner)
%mode inner
B: /a+/
CLOSE: ">" -> pop
%ignore " "
%mode default inner
QUOTE: "'" -> more, push(quoted)
%mode quoted
S: "'" -> pop
PART: /[^']/ -> more
"""

# The scanner, the grammar, the characters, and how many more can finish any text.
CASES = {
    "strings": (
        "_SplittingScanner",
        'start: S | "[" S+ "]"\nS: /"(\\\\.|[^"\\\\])*"/',
        '["]\\',
        3,
    ),
    "lazy comments": (
        "_SplittingScanner",
        'start: "a" ("/" "*"? "a")* ";"\n%ignore /\\/\\*.*?\\*\\//s',
        "a/*;",
        4,
    ),
    "numbers": (
        "_SplittingScanner",
        'start: N (".." N)?\nN: /1+(\\.1+)?(e1)?/' + BLANK,
        "1.e ",
        2,
    ),
    "backreference": ("_SplittingScanner", "start: L\nL: /<(=*)<.*?>\\1>/", "<=>", 6),
    "lookaround": (
        "_TableScanner",
        'start: (A | B) ";"\nA: /a(?=b)b?|(?<=;)b/\nB: /[ab]+\\b/' + BLANK,
        "ab; ",
        2,
    ),
    "nested": (
        "_TableScanner",
        'start: "a" "a"\nC: "(" (C | /./)* ")"\n%ignore C',
        "a()",
        6,
    ),
    "longest path": (
        "_TableScanner",
        'start: T ";"\nT: ("a" | "ab" | "bc" | /c+a/)+ ("b" | "cb")',
        "abc;",
        2,
    ),
    "contextual": (
        "_TableScanner",
        '%contextual\nstart: "ab" N | N "=" V\nN: /[ab]+/\nV: /[a=]+b/' + BLANK,
        "ab= ",
        4,
    ),
    "lark": (
        "_TableScanner",
        'start: "ab" N | N "=" V\nN: /[ab]+/\nV: /[a=]+?b/\nE: /b=a/\n%ignore E'
        + BLANK,
        "ab= ",
        4,
    ),
    "indent": (
        "_LayoutScanner",
        '%indent _N _I _D\nstart: "a" _N | ":" _N _I start+ _D | "(" ")" _N' + BLANK,
        "a:( \n)",
        3,
    ),
    "antlr": (
        "_SplittingScanner",
        "grammar G; s : 'a' S? ';' EOF ; S : '<' .*? '>' ; W : ' ' -> channel(HIDDEN) ;",
        "a<>; ",
        3,
    ),
    "antlr automaton": (
        "_ModeScanner",
        "grammar G; s : 'a' 'a' ; C : '(' (C | .)*? ')' -> skip ;"
        " L : '#' 'a'* (';' | EOF) -> channel(HIDDEN) ;",
        "a()#;",
        3,
    ),
    "modes": (
        "_ModeScanner",
        MODES,
        "a<>' ",
        4,
    ),
    "modes and indentation": (
        "_LayoutScanner",
        '%indent _N _I _D\nstart: text _N | ":" _N _I start+ _D\n'
        'text: OPEN (CHARS | HOLE text END)* CLOSE\nOPEN: "\'" -> push(text)\n'
        'END: ")" -> pop\n%ignore " "\n%mode text\nCLOSE: "\'" -> pop\n'
        'HOLE: "(" -> push(default)\nCHARS: /[ :\\n]+/',
        "'() \n:",
        3,
    ),
    "modes in context": (
        "_TableScanner",
        "%contextual"
        + MODES.replace('A: "a"', 'A: "a"\nREST: /a.+/').replace(
            "| S |", '| "a" REST | S |'
        ),
        "a<>' ",
        4,
    ),
    "predicate": (
        "_SplittingScanner",
        'start: !("a" "a" "b") "a"+ "b" | "b" t\nt: &("a" "b") ("a" | "b")+ ";"',
        "ab;",
        3,
    ),
    "condition": (
        "_TableScanner",
        "%contextual\nstart: A+ t\nt: &{ self.peek().start % 2 } B | C\n"
        "A: /a/\nB: /b;?/\nC: /b/",
        "ab;",
        2,
    ),
}
NOTATIONS = {"lark": "lark", "antlr": "antlr"}


def texts(chars, most):
    for size in range(most + 1):
        yield from map("".join, itertools.product(chars, repeat=size))


@pytest.fixture(params=CASES)
def case(request, tools_for):
    scanner, grammar, chars, needed = CASES[request.param]
    parser = tools_for(grammar, NOTATIONS.get(request.param.split()[0], "llg"))
    assert type(parser._SCANNER).__name__ == scanner
    return parser, chars, needed


def parses(parser, text):
    try:
        parser.parse(text)
    except parser.ParseError:
        return False
    return True


def test_a_text_is_incomplete_exactly_if_it_can_be_finished(case):
    parser, chars, needed = case
    for text in texts(chars, LONGEST):
        if parser.is_incomplete(text):
            assert not parses(parser, text), text
            endings = texts(chars, needed + LONGEST)
            assert any(parses(parser, text + ending) for ending in endings), text
        elif not parses(parser, text):
            # Whatever begins a sentence is one of those that a longer text has shown.
            longer = (text + char for char in chars)
            assert not any(parses(parser, t) or parser.is_incomplete(t) for t in longer)


def test_every_chunking_gives_the_same(case):
    parser, chars, _ = case
    rng = random.Random(chars)
    sentences = [text for text in texts(chars, LONGEST + 1) if parses(parser, text)]
    assert sentences
    for _ in range(10 * LONGEST**2 // 3):
        text = "".join(rng.choices([*sentences, *chars], k=rng.randint(1, 6)))
        found = streamed(parser, [text])
        assert streamed(parser, iter(text)) == found, text
        assert streamed(parser, chunked(text, rng)) == found, text
    for text in sentences:
        assert len(streamed(parser, iter(text))) == 1, text
        assert parser.parse_prefix(text)[0] == parser.parse(text)
        assert "".join(t.text for t in parser.tokenize(text, ignored=True)) == text
