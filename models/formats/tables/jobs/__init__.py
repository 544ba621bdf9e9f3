"""From the rows of a table to jobs, steps and links."""
