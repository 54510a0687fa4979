"""A month's way from meter files to documents in the customers' hands."""
