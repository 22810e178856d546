"""The parts that generated modules are assembled from."""
