"""Reading and checking what the caller passes. Start at `gate`."""
