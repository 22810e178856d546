"""Modes, context, the order of tokens and indentation, in every combination."""

import itertools
import random

import pytest

import llgen
from harness.invariants import check_recovery, check_stream

LANGUAGE = r"""
start: entry*
entry: NAME (":" _NL BLOCK | "=" value _NL)
?value: NAME | text | "[" value* "]" -> list
text: OPEN (CHARS | HOLE value END)* CLOSE
OPEN: "\"" -> push(text)
END: "}" -> pop
NAME: /[a-z]+/
_NL: /\n/
%ignore " "
%mode text
CLOSE: "\"" -> pop
HOLE: "${" -> push(default)
CHARS: /[^"$]+/
DOLLAR: "$" -> type(CHARS)
"""
PARTS = ["a = ", "a:\n", "b", " ", "\n", "\n ", '"', '"', "${", "}", "$", "[", "]"]
ORDERS = ["", "%contextual", "%lark_order", "%lark_order\n%contextual", "%antlr_order"]
WAYS = itertools.product(ORDERS, ["", "%indent _NL _IN _OUT"])


@pytest.fixture(scope="module", params=WAYS, ids=lambda way: " ".join(way) or "plain")
def parser(request):
    block = "_IN entry+ _OUT" if request.param[1] else 'entry+ "."'
    text = "\n".join(request.param) + LANGUAGE.replace("BLOCK", block)
    return llgen.compile(llgen.loads(text, notation="llg"), extras=["stream"])


def test_every_combination_reads_strings_with_holes(parser):
    is_indented = hasattr(parser, "_LayoutLexer")
    text = 'a:\n  b = "x ${c} $\n z"\n' + ("  d = [e\nf]\n" if is_indented else ".")
    first, last = parser.parse(text + "g = h\n").children
    string = next(item for item in first.walk() if item.kind == "text")
    texts = [token.text for token in string.children]
    assert texts == ['"', "x ", "${", "c", "}", " ", "$", "\n z", '"']
    assert last.text.strip() == "g = h"
    with pytest.raises(parser.ParseError):
        parser.parse("a:\nb = c\n")


def test_the_fast_scanner_gives_the_tokens_of_the_lexer(parser):
    rng, stepwise = random.Random(0), parser._Scanner(parser._LEXER)
    for count in range(150):
        text = rng.choice(PARTS[:2]) + "".join(rng.choices(PARTS, k=rng.randint(0, 9)))
        ours, meant = (s.scan(text, None, "start") for s in (parser._SCANNER, stepwise))
        assert (ours.kinds, ours.texts) == (meant.kinds, meant.texts), text
        assert (ours.offsets(), ours.complaint) == (meant.starts, meant.complaint), text
        if count < 30:
            check_recovery(parser, text)
            check_stream(parser, text, rng.randint(1, 4))


def test_the_context_picks_among_the_tokens_of_a_mode(parser_for):
    parser = parser_for(r"""
%contextual
start: (KEY "=" (VALUE | text))*
text: OPEN (CHARS | HOLE KEY END)* CLOSE
KEY: /[a-z]+/
VALUE: /[^"\s][^\n]*/
OPEN: "\"" -> push(text)
END: "}" -> pop
%ignore /\s+/
%mode text
CLOSE: "\"" -> pop
HOLE: "${" -> push(default)
CHARS: /[^"$]+/
""")
    kinds = [token.kind for token in parser.tokenize('a = b c\nd = "x ${y}"')]
    assert " ".join(kinds) == 'KEY "=" VALUE KEY "=" OPEN CHARS HOLE KEY END CLOSE'


def test_a_mode_without_the_newline_token_ignores_line_ends(parser_for):
    parser = parser_for(
        '%indent _NL _IN _OUT\nstart: (OPEN WORD* SHUT _NL)*\nOPEN: "<" -> push(tag)\n'
        '%mode tag\nWORD: /\\w+/\nSHUT: ">" -> pop\n%mode default tag\n%ignore /\\s+/'
    )
    assert len(parser.parse("<a\n  b>\n<c>").children) == 7
