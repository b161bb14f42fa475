"""Sony SDCP."""
