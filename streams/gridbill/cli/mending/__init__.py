"""The ways back from a mistake."""
