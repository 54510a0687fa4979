"""What one cell's text means."""
