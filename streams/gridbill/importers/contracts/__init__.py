"""Tables of contract rows."""
