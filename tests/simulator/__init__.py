"""Simulated projectors. They share no code with the integration."""
