"""Planning: which problems to try by which methods, and how to share the effort among them."""
