"""Text to plain syntax trees."""
