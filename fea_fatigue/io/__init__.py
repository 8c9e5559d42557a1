"""Files in and out: result files, tables of numbers, and the writers of contours."""
