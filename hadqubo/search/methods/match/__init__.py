"""The method ``match``: anneal each block into a pool of nearly flat states, and join the pools."""

from hadqubo.search.methods.match.method import Match

__all__ = ["Match"]
