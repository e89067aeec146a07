"""What to do after a search has found too little, by the planner's estimates."""
