"""What token patterns can match, where they overlap, and the scanner's layout."""
