"""Contracts, readings and a backup, on their way into the state."""
