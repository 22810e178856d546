"""What a course works out on the board: tables, traces, rewrites, samples, pictures."""
