"""Schedules in files: a result's JSON, or a table with a row a step."""

from makespan.models.formats.schedules.reading import answer_from, read_schedule
from makespan.models.formats.schedules.writing import SCHEDULE_SUFFIXES, write_result
from makespan.models.results.rows import COLUMNS

__all__ = ["COLUMNS", "SCHEDULE_SUFFIXES", "answer_from", "read_schedule", "write_result"]
