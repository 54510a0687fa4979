"""Samples in the state machine: what a point's feed shows, and its forecasts."""
