"""BenQ."""
