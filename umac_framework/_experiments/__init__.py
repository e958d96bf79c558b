"""What can be asked of the engine: one module or folder for each experiment."""
