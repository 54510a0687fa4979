"""A whole installation as one file, out of either home and into either."""
