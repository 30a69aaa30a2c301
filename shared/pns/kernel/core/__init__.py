"""What the searches share: memory, the clock, vector routines and the ranking. It knows no P-graph."""
