"""From values to a page, in Slovak or English."""
