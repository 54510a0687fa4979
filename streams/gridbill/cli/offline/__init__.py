"""Commands that work on files alone, and keep nothing."""
