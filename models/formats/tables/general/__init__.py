"""General problems in tables and workbooks."""
