"""The state machine: when to alert, close and correct."""
