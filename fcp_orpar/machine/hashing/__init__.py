"""The unit for MD5, which searches for a hash call millions of times."""
