"""How well a matrix recovers what is known to be true."""
