"""What a partition holds in memory, and what it hands to the outside."""
