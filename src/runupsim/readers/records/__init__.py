"""Water-level records: their clocks, their tides and their gaps."""
