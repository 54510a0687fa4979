"""Slovak and English: the one way to keep a sentence, and to write numbers and dates."""
