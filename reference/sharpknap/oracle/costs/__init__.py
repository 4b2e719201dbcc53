"""Estimates of work and memory, fitted by measurement. They choose methods and decide no bound."""
