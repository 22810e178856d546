"""The limits on a grammar's size, and on the work that llgen does for it."""

# Past one of these comes a `limit` diagnostic.
MAX_CHARACTERS = 2_000_000  # of one grammar file
MAX_RULES = 10_000  # with templates instantiated
MAX_TOKENS = 5_000
MAX_NESTING = 50  # brackets and operators inside one rule or token
MAX_REPEAT = 1_000  # the count in `x~n..m` and `n * x`
MAX_SYMBOLS = 200_000  # in all rules, with repeat counts written out
MAX_EMPTY_NODES = 10_000  # in the tree of a rule that matches nothing
MAX_LOOKAHEAD = 16  # the largest -k

# Rewriting rules. Past one of these, the rewrite is given up.
MAX_RULE_COPIES = 200  # copies in a grammar, for calling contexts or to unroll cycles
MAX_PATHS = 2_000  # paths through one rule or cycle, or pairs of them, to follow
LEFT_CORNER_STEPS = 30_000  # the lengths of the paths into an alternative's recursion
MAX_INLINED_GROUP = 25  # rules of a left-recursive group, for a method that none calls
MAX_INLINED_CALLS = 5_000  # calls in a grammar that are inlined for what follows them
MAX_INLINING_ROUNDS = 4  # levels of callers that a rule is inlined into
MAX_NESTED_INLINES = 6  # copies of one rule in one method, and one for every 4 points

# Deciding. Past one of these, the next strategy has its turn. A step is the handling of
# one configuration, or of one point of a flow graph in a search for lookahead.
MAX_STEPS = 400_000  # steps for one strategy over a whole grammar
STEPS_BEFORE_PREDICTING = 45_000  # steps to factor one method, where it could predict
PAIR_STEPS = 1_500  # steps to tell two alternatives of a prediction apart
MAX_PAIRS = 200  # pairs of alternatives that are compared, in one prediction
MAX_STATES = 3_000  # states that factoring adds to a method, beyond 10 for each point
MAX_REVISITS = 4  # visits of factoring to the same points, with other steps deferred
MAX_CONFLICTS = 30  # conflicts that are looked for in one method
# Lines of a factored method: if its module predicts anyway, and if it does not.
READABLE_LINES, MAX_LINES = 190, 320
SMALL_FACTORING = 6  # points that factoring may add without being blamed for the length

# Lark's LALR(1) automaton. A step is one symbol, item or stack.
LALR_STEPS = 4_000_000  # steps to build it; past this, the rules stay as written
BAN_STEPS, ALL_BANS_STEPS = 6_000, 150_000  # steps to show that bans are needless
LR_STACK_DEPTH = 10  # states that are kept of a stack, in that search

# Explaining conflicts. A step is one production or pair of stacks.
EXAMPLE_STEPS = 1_000_000  # steps for all the shortest examples of a run
AMBIGUITY_STEPS = 10_000  # steps of one search for two trees on which a verdict rests
CONFLICT_STEPS, ALL_CONFLICTS_STEPS = 20_000, 150_000  # of the other such searches
MAX_SITES = 8  # pairs of productions that are searched for one conflict
MAX_CROSSED = 6  # enclosing productions that a search pairs with one another
MAX_EXPLAINED = 50  # choices that get a search and trials, once there is an error
MAX_EXPANSIONS = 400  # parts of the grammar that are visited around or below a branch
MAX_ADDED_PRODUCTIONS = 20_000  # productions that the left-corner transform may add
TRIAL_SYMBOLS = 30_000  # symbols of grammar that trials of fixes may decide in all
MIN_TRIALS = 3  # trials that even the largest grammar gets
MORE_LOOKAHEAD = 3  # tokens beyond -k that are tried, to say whether they would do
