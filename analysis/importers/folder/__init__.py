"""A batch folder: a whole batch as plain tables."""
