"""Checkpoints: saving how far a search has got, and going on from there in another process."""
