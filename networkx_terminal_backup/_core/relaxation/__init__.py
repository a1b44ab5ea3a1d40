"""The linear relaxation: solved over paths, then moved to a minimal extreme point."""
