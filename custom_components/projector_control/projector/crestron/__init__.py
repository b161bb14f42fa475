"""Crestron Connected: the CIP protocol, as projectors speak it."""
