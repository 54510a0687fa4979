"""The state as Kafka holds it: its layout, reading and loading it whole, and its loss."""
