"""What sharing a search needs of the machine: fences, following a path, and handing a branch over."""
