"""The Projector Control integration."""
