"""Every diagnostic code. The spellings are public: tools match on them."""

from enum import StrEnum


class Code(StrEnum):
    # Reading
    ENCODING = "encoding"
    SYNTAX = "syntax"
    IMPORT = "import"
    BAD_DIRECTIVE = "bad-directive"
    JOINED_SYMBOLS = "joined-symbols"
    DIALECT = "dialect"
    UNQUOTED = "unquoted"
    UNSUPPORTED = "unsupported"
    LIMIT = "limit"

    # Rules
    UNDEFINED = "undefined"
    DUPLICATE = "duplicate"
    UNREACHABLE = "unreachable"
    UNPRODUCTIVE = "unproductive"
    CYCLE = "cycle"
    NULLABLE_LOOP = "nullable-loop"
    BAD_PREDICATE = "bad-predicate"

    # Tokens
    BAD_PATTERN = "bad-pattern"
    EMPTY_TOKEN = "empty-token"
    SHADOWED_TOKEN = "shadowed-token"
    TOKEN_OVERLAP = "token-overlap"
    TOKEN_ORDER = "token-order"
    SPLIT_WORD = "split-word"
    WHITE_SPACE = "white-space"
    SLOW_PATTERN = "slow-pattern"

    # Labels and actions
    BAD_LABEL = "bad-label"
    BAD_CODE = "bad-code"
    RENAMED = "renamed"
    PYTHON_VERSION = "python-version"

    # Conflicts
    FIRST_FIRST = "first-first"
    FIRST_FOLLOW = "first-follow"
    EMPTY_ALTERNATIVES = "empty-alternatives"
    LEFT_RECURSION = "left-recursion"
    NOT_LALR = "not-lalr"
    NEVER_TAKEN = "never-taken"
