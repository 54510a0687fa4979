"""What is said, in Slovak and English, whatever carries it."""
