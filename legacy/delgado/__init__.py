"""What the Fortran reconstructions of the three programs of Delgado (1991) share."""
