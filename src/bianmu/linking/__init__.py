"""What joins records to each other and to the world: areas, works, and the decisions that people make."""
