"""Dates and working hours. The engines know nothing of them: their time is working time."""
