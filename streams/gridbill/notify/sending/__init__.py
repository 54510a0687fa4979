"""The notifier itself. Each home gives it a store, and a way to take turns."""
