"""From a grammar as written to flow graphs in which lookahead decides every choice."""
