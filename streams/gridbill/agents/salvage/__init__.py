"""A backup with no worker, from what is left: data folders, the changelog, the invoices and the input."""
