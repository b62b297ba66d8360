"""One file for each kind of picture, and what they share."""
