"""The compiled loops of pair exchange. They take arrays and return arrays."""
