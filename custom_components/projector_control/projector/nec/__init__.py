"""The binary protocol of NEC and Sharp/NEC projectors, by network and serial line."""
