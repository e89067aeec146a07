"""Running a plan: seeded streams in threads, on Dask or on Leap."""
