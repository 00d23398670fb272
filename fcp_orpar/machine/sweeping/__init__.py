"""The unit that collects atoms."""
