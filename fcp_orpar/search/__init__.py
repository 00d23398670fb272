"""One query from start to end: the driver, its team, recovery and checkpoints."""
