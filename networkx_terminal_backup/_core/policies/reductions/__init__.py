"""Reductions: smaller graphs that still hold every network that is cheaper than the incumbent."""
