"""Text and what it states: from characters to trees, numbers and equations, and back to text."""
