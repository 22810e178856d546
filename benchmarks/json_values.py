"""JSON to Python values."""

import importlib
import json
from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import Contender, Peer, compare
from benchmarks.peers import with_lark, with_pe, with_pyparsing, with_sly
from benchmarks.rows import Row
from harness import bundled, workloads


def rows(rounds: int) -> Iterator[Row]:
    peers = [
        Peer("lark, inline transformer", "lark", with_lark.json_values),
        Peer("pe, compiled machine", "pe", with_pe.json_values),
        Peer("json, pure-Python scanner", None, _pure_json),
        Peer("sly", "sly", with_sly.json_values),
        Peer("pyparsing", "pyparsing", with_pyparsing.json_values),
    ]
    ours = Contender(bundled.parser("json_values").parse)
    return compare("JSON to values", [workloads.json_document()], ours, peers, rounds)


def _pure_json() -> Contender:
    """This still reads an object's keys in C, to the json module's advantage."""
    decoder: Any = json.JSONDecoder()
    decoder.parse_string = importlib.import_module("json.decoder").py_scanstring
    decoder.scan_once = importlib.import_module("json.scanner").py_make_scanner(decoder)
    return Contender(decoder.decode)
