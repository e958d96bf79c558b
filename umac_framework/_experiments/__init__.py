"""Monte Carlo over frames, and the experiments built on it."""
