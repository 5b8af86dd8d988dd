"""From the operators that a frame has recorded to SPARQL."""
