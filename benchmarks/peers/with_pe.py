"""pe's parsing machine, compiled with Cython, with all its optimisations."""

import importlib

from benchmarks.measuring import Contender
from benchmarks.peers import scalars

_JSON = r"""
Document <- Blank Value Blank !.
Value    <- String / Number / Object / Array / True / False / Null
Object   <- "{" Blank (Member (Comma Member)*)? Blank "}"
Member   <- String Blank ":" Blank Value
Array    <- "[" Blank (Value (Comma Value)*)? Blank "]"
String   <- ["] Plain* (Escape Plain*)* ["]
Plain    <- !["\\\x00-\x1f] .
Escape   <- "\\" (["\\/bfnrt] / "u" Hex Hex Hex Hex)
Hex      <- [0-9A-Fa-f]
Number   <- "-"? ("0" / [1-9] [0-9]*) ("." [0-9]+)? ([Ee] [-+]? [0-9]+)?
True     <- "true"
False    <- "false"
Null     <- "null"
Comma    <- Blank "," Blank
Blank    <- [ \t\n\r]*
"""


def json_values() -> Contender:
    pe = importlib.import_module("pe")
    importlib.import_module("pe._cy_machine")  # else pe falls back on pure Python
    make = importlib.import_module("pe.actions")
    actions = {
        "Object": make.Pair(dict),
        "Array": make.Pack(list),
        "String": make.Capture(scalars.string),
        "Number": make.Capture(scalars.number),
        "True": make.Constant(True),
        "False": make.Constant(False),
        "Null": make.Constant(None),
    }
    parser = pe.compile(_JSON, actions=actions, parser="machine", flags=pe.OPTIMIZE)
    return Contender(lambda text: parser.match(text, flags=pe.STRICT).value())
