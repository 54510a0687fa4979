"""Files and contract rows on their way in: received, read, previewed, and stored once the clerk confirms."""
