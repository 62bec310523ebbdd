"""What a study on a coast of many sites adds to a plan."""
