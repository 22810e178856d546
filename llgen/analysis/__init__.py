"""What can be said of a grammar as written: sets, conflicts, examples, classes."""
