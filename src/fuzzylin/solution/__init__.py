"""The fuzzy solution set, with one file per question."""
