"""The version of llgen, apart so that reading it imports nothing else."""

VERSION = "0.1.0"
