"""What commands, pages and the notifier do with an installation, whether it lives in the books or on Kafka."""
