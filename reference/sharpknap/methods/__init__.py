"""A folder for each way to answer."""
