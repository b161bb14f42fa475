"""Projector protocols and their timing, free of Home Assistant."""
