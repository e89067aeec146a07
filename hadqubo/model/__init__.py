"""Spins with residuals that must be zero, and the models derived from them."""
