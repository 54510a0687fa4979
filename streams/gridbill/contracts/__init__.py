"""What a contract row means, and whether it is lawful."""
