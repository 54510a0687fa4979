"""Samples in the state machine: forecasts, and readings where the contract asks for them."""
