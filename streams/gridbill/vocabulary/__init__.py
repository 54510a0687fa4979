"""The words that users' files are written in: Slovak, Czech, German and English. Data only.

A list of names may be spelt in any way. A pattern is matched against lower-case words with no accents or punctuation,
unless it says that it is for text as written.
"""
