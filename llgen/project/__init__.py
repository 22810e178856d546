"""Parsers in a user's project: configuration, staleness, watching and build hooks."""
