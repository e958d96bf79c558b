"""The scheme that a scenario without `[scheme]` assembles: a signature and a ±1 word."""
