"""Whether Kafka is set up to keep what it is given, and whether it has kept it."""
