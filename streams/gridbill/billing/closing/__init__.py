"""From a month that is over to its documents."""
