"""Mailing the issued documents: the order to do so, and what became of each."""
