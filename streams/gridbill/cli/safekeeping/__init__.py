"""Backups, and what is kept for the record."""
