"""pyparsing, with a regular expression for each token. Packrat would slow JSON down."""

import importlib

from benchmarks.measuring import Contender
from benchmarks.peers import scalars


def json_values() -> Contender:
    pp = importlib.import_module("pyparsing")
    value = pp.Forward()
    string = pp.Regex(scalars.STRING).set_parse_action(lambda t: scalars.string(t[0]))
    number = pp.Regex(scalars.NUMBER).set_parse_action(lambda t: scalars.number(t[0]))
    members = pp.Opt(pp.DelimitedList(string + pp.Suppress(":") + value))
    mapping = pp.Suppress("{") + members + pp.Suppress("}")
    mapping.set_parse_action(lambda t: dict(zip(t[::2], t[1::2], strict=True)))
    items = pp.Group(pp.Opt(pp.DelimitedList(value)), aslist=True)
    array = pp.Suppress("[") + items + pp.Suppress("]")
    constants = [
        pp.Keyword(word).set_parse_action(pp.replace_with(constant))
        for word, constant in (("true", True), ("false", False), ("null", None))
    ]
    value <<= pp.MatchFirst([string, number, mapping, array, *constants])
    return Contender(lambda text: value.parse_string(text, parse_all=True)[0])
