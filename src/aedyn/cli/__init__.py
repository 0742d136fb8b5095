"""The commands: each file parses, calls and prints. Numerical imports wait inside the functions."""
