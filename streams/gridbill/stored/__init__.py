"""The stored format, and nothing else. What a release wrote must open in every later one."""
