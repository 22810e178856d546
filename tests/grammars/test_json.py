import json

import pytest

from harness import bundled, workloads

trees = bundled.parser("json")
values = bundled.parser("json_values")


def conformance(shared, prefix):
    paths = sorted(shared.glob(f"json-conformance/{prefix}_*.json"))
    if not paths:
        pytest.skip("JSONTestSuite is not in ../shared/json-conformance")
    return paths


def accepts(parser, path):
    try:
        parser.parse_file(path)
    except parser.ParseError:
        return False
    return True


@pytest.mark.parametrize("parser", [trees, values], ids=["tree", "values"])
@pytest.mark.parametrize("prefix", ["y", "n"])
def test_conformance(shared, parser, prefix):
    paths = conformance(shared, prefix)
    assert [p.name for p in paths if accepts(parser, p) != (prefix == "y")] == []


def test_values_are_those_of_json_loads_on_the_conformance_files(shared):
    for path in conformance(shared, "y"):
        assert repr(values.parse_file(path)) == repr(json.loads(path.read_bytes()))


@pytest.mark.parametrize(
    "text",
    [
        "[0, -0, -0.0, 1.0, 1e2, 1E400, 12345678901234567890123]",
        '{"a": 1, "b": {}, "a": []}',
        r'"\" \\ \/ \b \f \n \r \t \\n \\\\u0041 \u0041"',
        r'["\ud834\udd1e", "\uD834\uDD1E", "\ud834", "\udd1e\ud834", "\ud834\ud834\udd1e"]',
        '"\ud834\\udd1e \x7f \u2028"',
        pytest.param(workloads.json_document(20_000), id="records"),
    ],
    ids=ascii,
)
def test_values_are_those_of_json_loads(text):
    assert repr(values.parse(text)) == repr(json.loads(text))


def test_an_integer_too_long_for_python_is_a_parse_error():
    with pytest.raises(values.ParseError, match="more digits") as caught:
        values.parse("[\n  " + "1" * 5000 + "]")
    assert (caught.value.line, caught.value.column) == (2, 3)


def test_the_tree():
    Node, Token = trees.Node, trees.Token
    constants = [Node(kind, []) for kind in ("true", "false", "null")]
    array = Node("array", [Token("NUMBER", "-1.5"), *constants])
    pair = Node("pair", [Token("STRING", '"a"'), array])
    assert trees.parse('{"a": [-1.5, true, false, null]}') == Node("object", [pair])


@pytest.mark.parametrize("parser", [trees, values], ids=["tree", "values"])
@pytest.mark.parametrize(
    ("text", "offset"),
    [("", 0), ("[1,]", 3), ("[1 2 @", 3), ("01", 1), ("NaN", 0), ('"a\tb"', 0)],
)
def test_refusals(parser, text, offset):
    with pytest.raises(parser.ParseError) as caught:
        parser.parse(text)
    assert caught.value.offset == offset
