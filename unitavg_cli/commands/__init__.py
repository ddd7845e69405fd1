"""The command line: one module for each command. Numeric libraries load only when one runs."""
