"""What llgen knows of the names in ANTLR's runtime and in its targets' libraries.

The targets spell one name in several ways, so names are compared in their `plain` form.
"""

from enum import Enum, auto


def plain(name: str) -> str:
    """`_input`, `Input` and `input` are one name, as are `push_mode` and `pushMode`."""
    return name.replace("_", "").lstrip("$").lower()


def _names(text: str) -> frozenset[str]:
    return frozenset(map(plain, text.split()))


class Object(Enum):
    """What an expression stands for."""

    PARSER = auto()
    STREAM = auto()  # of tokens or characters; or the lexer, or a helper of the runtime
    TOKEN = auto()
    CONTEXT = auto()  # a node of the tree
    OTHER = auto()


SELF = ("self", "this", "$self", "$this", "super", "base", "$parser", "recog")
GO_SELF = ("p", "l")  # the receivers of the methods that ANTLR generates
_STREAMS = _names(
    "input tokenStream inputStream tokenSource interp interpreter errHandler errorHandler"
)
_CONTEXTS = _names("ctx localctx context parserRuleContext")
_RELATIVES = _names("parentCtx parent children child")
# For each object, the members that lead to another of the runtime's.
MEMBERS = {
    Object.PARSER: {
        **dict.fromkeys(_STREAMS, Object.STREAM),
        **dict.fromkeys(_CONTEXTS, Object.CONTEXT),
        "currenttoken": Object.TOKEN,
    },
    Object.STREAM: {
        **dict.fromkeys(_STREAMS, Object.STREAM),
        **dict.fromkeys(_names("LT get token tokens"), Object.TOKEN),
    },
    Object.TOKEN: dict.fromkeys(_STREAMS, Object.STREAM),
    Object.CONTEXT: {
        **dict.fromkeys(_RELATIVES, Object.CONTEXT),
        **dict.fromkeys(_names("start stop symbol"), Object.TOKEN),
        "parser": Object.PARSER,
    },
    Object.OTHER: {"tokensource": Object.STREAM},
}

# Methods that change the tokens or the tree, or refuse a text. Those of the first set
# are ANTLR's on whatever object they are called; the others have common names.
STEERING_ANYWHERE = _names(
    "nextToken pushMode popMode setChannel notifyErrorListeners setTokenStream"
    " setInputStream matchWildcard removeLastChild"
)
STEERING = {
    Object.PARSER: _names("match consume reset enterRule exitRule"),
    Object.STREAM: _names(
        "consume seek reset mode setMode skip more emit emitToken emitEOF setType setText"
        " setToken setTokenSource"
    ),
    Object.TOKEN: _names("setType setText"),
    Object.CONTEXT: _names("addChild addTokenNode addErrorNode"),
    Object.OTHER: _names(""),
}
THROWING = ("throw", "raise", "panic")
# Methods that the runtime calls. To override one of the first set is to steer it.
CENTRAL = _names("nextToken emit consume pushMode popMode")
OVERRIDABLE = STEERING_ANYWHERE.union(
    *STEERING.values(),
    _names(
        "getCurrentToken recover sempred precpred action getText getType getChannel"
        " enterOuterAlt enterRecursionRule pushNewRecursionContext unrollRecursionContexts"
    ),
)

# Fields of the runtime. An assignment to any other name cannot reach the parse.
STEERING_FIELDS = _names("type channel text mode modeStack")
PARSER_FIELDS = _STREAMS | _CONTEXTS | _names("state buildParseTrees precedenceStack")
FIELDS = (STEERING_FIELDS | PARSER_FIELDS | _RELATIVES) | _names(
    "index token tokens tokenIndex tokenStartCharIndex hitEOF start stop exception"
)

# Functions and methods that only read, compute or print, on any object.
HARMLESS = _names("""
    LT LA index size length len count text line toString toStringTree depth equals
    equalsIgnoreCase compareTo contains containsKey has startsWith endsWith indexOf charAt
    substring substr slice split join strip trim lower upper toLowerCase toUpperCase
    replace replaceAll format Sprintf keys values items get empty
    int float str repr bool list dict set tuple ord chr abs min max sum pow sqrt round range
    isinstance parseInt parseLong parseFloat parseDouble valueOf intValue Atoi stoi
    String Number Integer ArrayList LinkedList HashMap HashSet Map Array Dictionary Stack
    StringBuilder make require
    print println printf fprintf puts write writeLine flush log debug info warn warning
    """)
# Methods that are harmless on an object that is not the runtime's.
HARMLESS_ELSEWHERE = _names(
    "add addAll append extend insert put putAll push push_back pop peek remove clear"
    " update setdefault"
)
