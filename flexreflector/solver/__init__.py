"""The searches and the bounds. These are our methods, not the paper's."""
