"""The clerk's commands, from the meter files to the documents."""
