"""Studies: the scenario, its cases, their scheduling, the stored result and hazard."""
