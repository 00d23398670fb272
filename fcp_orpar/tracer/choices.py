"""What the options of a search need to know of the tracer, before there is one."""

TRANSFERS = ("auto", "trace", "retrace", "copy", "recopy")  # `transfers` explains them
DEFAULT_LOOKAHEAD = 100_000
