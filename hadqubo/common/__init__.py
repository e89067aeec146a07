"""What every layer shares: errors, argument checks, safe files and the search clock."""
