"""The driver: the one machine that holds the true state, and the order of everything else."""
