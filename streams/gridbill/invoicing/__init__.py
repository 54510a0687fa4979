"""A month's quarter-hours in, documents out. Keeps no state."""
