"""The path under which the docs of release 0.1 import `read_table`."""
