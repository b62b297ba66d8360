"""Problems that reduce to the core, and batch runs."""
