"""Clients, topics and the embedded broker."""
