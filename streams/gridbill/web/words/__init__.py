"""Slovak and English for what the pages show but do not write themselves. A page's own words are in its template."""
