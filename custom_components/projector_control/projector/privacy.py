"""What a driver declares about the secrets in its bytes, for reports."""


class Privacy:
    """Finds a protocol's secrets in what crossed a link."""
