"""A long token that comes in pieces. The text that is scanned is counted, never timed."""

import pytest

SIZE = 200_000
MODES = (
    'start: OPEN TEXT CLOSE\nOPEN: "<" -> push(text)\n'
    '%mode text\nTEXT: /[^>]+/\nCLOSE: ">" -> pop'
)
PIECES = (
    'start: TEXT\nOPEN: "<" -> more, push(text)\n'
    '%mode text\nPIECE: /a+ / -> more\nTEXT: ">" -> pop'
)
# The notation, the grammar, and a token's front, middle and back.
CASES = {
    "string": ("llg", 'start: S\nS: /"(\\\\.|[^"\\\\])*"/', '"', 'a\\"\n', '"'),
    "antlr": ("antlr", "grammar G; s: S; S: '<' .*? '>>';", "<", "a>", ">"),
    "recursive": (
        "antlr",
        "grammar G; s: S; S: '<' (S | ~[<>])* '>';",
        "<",
        "<a>b",
        ">",
    ),
    "backreference": ("llg", "start: S\nS: /<(=*)<.*?>\\1>/", "<=<", "a>b", ">=>"),
    "lark": ("lark", 'start: "<" S ">" | N\nS: /[a<]+/\nN: /a+b/', "<", "a", ">"),
    "more": ("llg", PIECES, "<", "a" * 19 + " ", ">"),
    "ignored": ("llg", 'start: "a" ";"\n%ignore /#.*\\n/', "a", "#" * 49 + "\n", ";"),
    "mode": ("llg", MODES, "<", "a\n", ">"),
    "comment": (
        "llg",
        'start: "/" "*"? ";"\n%ignore /\\/\\*.*?\\*\\//s',
        "//*",
        "a*",
        "/;",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_scanned_a_few_times_and_given_at_once(tools_for, monkeypatch, case):
    notation, grammar, front, middle, back = CASES[case]
    parser, windows = tools_for(grammar, notation), []
    text = front + middle * (SIZE // len(middle)) + back

    class Counted(parser._Frontier):
        def __init__(self, tables, window):
            windows.append(len(window))
            super().__init__(tables, window)

    def pieces():
        yield from (text[at : at + 4_096] for at in range(0, len(text), 4_096))
        yield front
        raise AssertionError("the item was over, and yet more text was asked for")

    monkeypatch.setattr(parser, "_Frontier", Counted)
    assert next(parser.parse_each(pieces())).end == len(text)
    assert sum(windows) < 4 * SIZE
