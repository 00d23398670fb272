"""`A & B` at compile time: which conjunctions may fork, and the code for those that do."""
