"""Periodic just-in-time scheduling: paths of least cost through the jobs."""
