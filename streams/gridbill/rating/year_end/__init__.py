"""The tests that judge a whole year."""
