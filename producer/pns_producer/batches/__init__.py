"""A batch on its way: packed, submitted, read and collected."""
