"""Flows from one terminal to all the others, found by searches that stay near it."""
