"""The predicates that are written in Prolog, a file for each library."""

from pathlib import Path

FOLDER = Path(__file__).parent
