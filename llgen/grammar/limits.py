"""How large a grammar may be. Past a limit comes a `limit` diagnostic."""

MAX_CHARACTERS = 2_000_000  # of one grammar file
MAX_RULES = 10_000  # with templates instantiated
MAX_TOKENS = 5_000
MAX_NESTING = 50  # brackets and operators inside one rule or token
MAX_REPEAT = 1_000  # the count in `x~n..m` and `n * x`
MAX_SYMBOLS = 200_000  # in all rules, with repeat counts written out
MAX_EMPTY_NODES = 10_000  # in the tree of a rule that matches nothing
MAX_LOOKAHEAD = 16  # the largest -k
