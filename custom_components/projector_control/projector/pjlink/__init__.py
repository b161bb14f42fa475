"""PJLink, Class 1 and Class 2."""
