"""The routes that a browser asks for."""
