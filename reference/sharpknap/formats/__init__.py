"""Reading and writing problems, a module per file format."""
