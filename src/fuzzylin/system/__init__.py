"""The validated problem."""
