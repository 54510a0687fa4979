"""The operator's commands and questions, carried out a point at a time."""
