"""Contracts, readings, samples and a backup, on their way into the state."""
