"""Optoma."""
