"""Reads the running state for the pages: this worker's own partitions, and by HTTP the others'."""
