"""What a BNF or EBNF file leaves unsaid, and what llgen assumed in its place."""
