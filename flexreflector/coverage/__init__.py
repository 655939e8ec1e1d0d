"""How good and how legal a layout is."""
