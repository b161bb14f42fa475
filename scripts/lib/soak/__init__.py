"""A real Home Assistant and a mixed fleet, under random commands and faults."""
