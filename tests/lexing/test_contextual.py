"""%contextual, through whole parsers."""

import itertools
import random
import re

import pytest

SETTINGS = r"""
%contextual
start: (KEY "=" VALUE | "[" KEY "]" | "use" KEY)*
KEY: /[a-z]+/
VALUE: /[^\s][^\n]*/
%ignore /\s+/
"""


def tokens(module, text):
    return [(token.kind, token.text) for token in module.tokenize(text)]


@pytest.fixture(scope="module")
def settings(parser_for):
    return parser_for(SETTINGS)


def test_only_acceptable_tokens_are_tried(settings):
    tree = settings.parse("a = [b] = c\n[use]\nuse use")
    assert [token.text for token in tree.children] == ["a", "[b] = c", "use", "use"]
    assert [token.kind for token in tree.children] == ["KEY", "VALUE", "KEY", "KEY"]


def test_an_error_names_the_token_that_stands_there(settings):
    with pytest.raises(settings.ParseError) as caught:
        settings.parse("[ =")
    assert (caught.value.offset, caught.value.found) == (2, '"="')


def test_a_keyword_does_not_split_a_word(parser_for):
    module = parser_for('%contextual\nstart: "class" NAME\nNAME: /[a-z]+/\n%ignore " "')
    assert module.parse("class class").children[0].text == "class"
    with pytest.raises(module.ParseError) as caught:
        module.parse("classic")
    assert (caught.value.offset, caught.value.found) == (0, "NAME")


def test_free_text_is_no_identifier(parser_for):
    module = parser_for('%contextual\nstart: "rem" REST\nREST: /[^\\n]+/')
    assert module.parse("remark").children[0].text == "ark"


def test_a_longer_literal_gives_way_where_it_cannot_come(parser_for):
    module = parser_for('%contextual\nstart: t ">>"?\nt: N | "<" t ">"\nN: /[a-z]/')
    assert tokens(module, "<<a>>>>")[3:] == [('">"', ">"), ('">"', ">"), ('">>"', ">>")]


def test_lookahead_sees_contextual_tokens(parser_for):
    module = parser_for(
        '%contextual\nstart: a | b\na: WORD ":" HEX\nb: WORD "=" WORD\n'
        "WORD: /[a-z]+/\nHEX: /[0-9a-f]+/"
    )
    assert tokens(module, "x:face")[2] == ("HEX", "face")
    assert module.parse("x=face").children[0].kind == "b"


def test_context_and_indentation_together(parser_for):
    module = parser_for(r"""
%contextual
%indent _NL _IN _DE
start: entry*
entry: KEY ":" (VALUE _NL | _NL _IN entry+ _DE)
KEY: /[a-z]+/
VALUE: /\S[^\n]*/
%ignore " "
""")
    tree = module.parse("\na:\n  b: c: (d\n\n  e: f\ng: h")
    assert [len(entry.children) for entry in tree.children] == [3, 2]
    assert tree.children[0].children[1].children[1].text == "c: (d"
    with pytest.raises(module.ParseError, match="no enclosing block"):
        module.parse("a:\n  b: c\n d: e")


def test_a_grammar_of_characters_means_what_it_says(parser_for):
    module = parser_for("a ::= '0' 'x' [0-9a-f]+ ';' [a-z]*", notation="w3c")
    assert module.parse("0x0a;xa").text == "0x0a;xa"
    with pytest.raises(module.ParseError):
        module.parse("0xx;")


PATTERNS = [
    "<",
    "<=",
    "=",
    "==",
    "=+",
    "<+",
    "<=?",
    "[<=]",
    "=<*=",
    "< ",
    "<(?!=)",
    "> ?",
]


def naive(patterns, sentences, text):
    """The tokens of a valid text, where a sentence is a tuple of pattern numbers."""
    found, offset = (), 0
    while offset < len(text):
        depth = len(found)
        allowed = {s[depth] for s in sentences if s[:depth] == found and s[depth:]}
        matches = [(re.compile(patterns[n]).match(text, offset), n) for n in allowed]
        ends = [(match.end(), -number) for match, number in matches if match]
        if ends:
            offset, found = max(ends)[0], (*found, -max(ends)[1])
        elif text[offset] == " ":
            offset += 1
        else:
            return None
    return [f"T{number}" for number in found] if found in sentences else None


def test_random_grammars_agree_with_a_naive_contextual_scanner(parser_for):
    paths = set()
    for seed in range(12):
        rng = random.Random(seed)
        patterns = rng.sample(PATTERNS, rng.randint(2, 3))
        numbers = range(len(patterns))
        sentences = {tuple(rng.choices(numbers, k=rng.randint(1, 3))) for _ in range(3)}
        rule = " | ".join(" ".join(f"T{n}" for n in s) for s in sorted(sentences))
        used = sorted({number for sentence in sentences for number in sentence})
        definitions = "".join(f"T{n}: /{patterns[n]}/\n" for n in used)
        module = parser_for(f'%contextual\nstart: {rule}\n{definitions}%ignore " "')
        paths.add(module._LEXER.contextual)
        for size in range(5):
            for text in map("".join, itertools.product("<=> ", repeat=size)):
                try:
                    found = [token.kind for token in module.parse(text).children]
                except module.ParseError:
                    found = None
                assert found == naive(patterns, sentences, text), (seed, text)
    assert paths == {False, True}
