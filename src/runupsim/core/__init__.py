"""What flows between models, and the base classes that models extend."""
