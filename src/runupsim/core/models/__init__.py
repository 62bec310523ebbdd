"""What a model is: its parameters, the base class of each role, and the hooks that register it."""
