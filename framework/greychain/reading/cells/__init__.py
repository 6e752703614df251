"""What a cell says: a number, a period, or part of one."""
