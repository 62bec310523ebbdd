"""What a person reads of a result: its summary, and its report."""
