"""Checks the set-up, says how to mend it, and changes nothing."""
