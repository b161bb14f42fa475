"""Panasonic."""
