"""Fuzzy numbers, single and in columns, and the scalars that they are made of."""
