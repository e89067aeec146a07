"""Methods: the ways in which a sampler can get a problem, one file or folder each."""
