"""The Eb/N0 that meets a target."""
