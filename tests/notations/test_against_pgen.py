"""lib2to3's Grammar.txt, unchanged, accepts what lib2to3's own parser accepts."""

import io
import random
import sysconfig
import warnings
from pathlib import Path

import pytest

import llgen

with warnings.catch_warnings(action="ignore"):
    lib2to3 = pytest.importorskip("lib2to3", reason="this Python has no lib2to3")
    from lib2to3 import pygram, pytree
    from lib2to3.pgen2 import parse, token, tokenize
    from lib2to3.pgen2.grammar import opmap

GRAMMAR = Path(lib2to3.__file__).parent / "Grammar.txt"
LIBRARY = Path(sysconfig.get_path("stdlib"))


def tokens_of(text):
    found = tokenize.generate_tokens(io.StringIO(text).readline)
    return [each[:2] for each in found if each[0] not in (token.COMMENT, token.NL)]


def pgen_accepts(tokens):
    parser = parse.Parser(pygram.python_grammar, pytree.convert)
    parser.setup()
    try:
        return any(
            parser.addtoken(
                opmap[text] if kind == token.OP else kind, text, ("", (0, 0))
            )
            for kind, text in tokens
        )
    except parse.ParseError:
        return False


def llgen_accepts(parser, tokens):
    def kind_of(kind, text):
        is_keyword = kind == token.NAME and text in pygram.python_grammar.keywords
        return None if is_keyword or kind == token.OP else token.tok_name[kind]

    try:
        parser.parse_tokens((kind_of(kind, text), text) for kind, text in tokens)
    except parser.ParseError:
        return False
    return True


def test_library_files_whole_and_with_a_token_missing():
    parser = llgen.compile(llgen.load(GRAMMAR))
    rng, verdicts = random.Random(1), set()
    for name in ("bisect", "colorsys", "contextlib", "fnmatch", "keyword"):
        tokens = tokens_of((LIBRARY / f"{name}.py").read_text("utf-8"))
        cuts = [len(tokens), *rng.sample(range(len(tokens)), 8)]
        for damaged in (tokens[:cut] + tokens[cut + 1 :] for cut in cuts):
            expected = pgen_accepts(damaged)
            assert llgen_accepts(parser, damaged) == expected, name
            verdicts.add(expected)
    assert verdicts == {True, False}
