"""The parts of `fuzzylin batch`. Only the process of the command touches the disk."""
