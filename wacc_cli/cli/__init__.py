"""The command line: parse flags, call, print, and set the exit status."""
