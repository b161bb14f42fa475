"""Finding projectors: what they announce by UDP, and a scan for those that announce nothing."""
