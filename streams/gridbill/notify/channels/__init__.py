"""What carries a letter: a mail server, or a webhook."""
