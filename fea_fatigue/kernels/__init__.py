"""The compiled numerical code. It sees only arrays, and allocates none."""
