"""What runs in a side process. Each job imports its heavy libraries itself, so the worker never loads them."""
