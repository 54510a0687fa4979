"""The Faust app, its Table and the Kafka worker."""
