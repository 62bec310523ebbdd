"""From a plan to finished batches."""
