"""Atoms and strings, and the common cases of the built-ins for text and output."""
