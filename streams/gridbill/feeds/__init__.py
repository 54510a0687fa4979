"""Samples from devices and from files, and forecasts back to devices."""
