"""From a meter's samples to quarter-hours, and to where the running one is heading."""
