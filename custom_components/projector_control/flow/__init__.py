"""The parts of the config flow. `config_flow.py` puts them together."""
