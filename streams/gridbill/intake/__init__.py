"""Raw bytes to journal records and rejects."""
