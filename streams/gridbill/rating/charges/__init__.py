"""One file a charge."""
