"""Paths, tasks, splitting, freezing, and the worker that traces and explores."""
