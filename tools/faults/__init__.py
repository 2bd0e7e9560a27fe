"""Plant porting mistakes in a copy of the sources, and see what catches each."""
