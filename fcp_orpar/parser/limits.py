"""What the reader refuses, so that a file given by mistake fails quickly and does not fill the memory."""

MAX_SOURCE_BYTES = 1 << 30
MAX_DEPTH = 1_000_000  # brackets open at once
MAX_ARITY = 1_000_000
MAX_DIGITS = 2_000_000  # in one integer
