"""The built-in waves."""
