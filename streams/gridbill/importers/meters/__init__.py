"""Tables of meter values."""
