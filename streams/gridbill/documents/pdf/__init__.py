"""The PDF: what it says, and its typesetting."""
