"""What a network costs and what is proven about that. All rounding of costs happens here."""
