"""Integers of any size, floats, and evaluation."""
