"""Exact algebra that knows nothing of mechanics: functions, brackets, linear algebra."""
