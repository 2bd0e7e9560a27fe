"""Fortran 77 and C reconstructions of the historical programs, wrapped through f2py.

They were written for this project from descriptions of the originals. They are not the
authors' text: their claim to be the same programs is that they give the printed digits.
"""
