"""Proof trees, made by replaying the path of an answer on a copy of the program."""
