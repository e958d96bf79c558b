"""How frames get simulated: jobs, workers, their order and when to stop."""
