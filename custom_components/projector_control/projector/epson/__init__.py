"""Epson."""
