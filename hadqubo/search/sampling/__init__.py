"""Adapters: what each sampler can do, and how to call it. No other code knows a sampler by name."""
