"""The home in one SQLite file: input, the state's changes and the output commit together."""
