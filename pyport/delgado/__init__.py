"""What the ports of the three programs of Delgado (1991) share."""
