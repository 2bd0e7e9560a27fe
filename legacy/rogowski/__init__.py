"""The Fortran 77 reconstruction of the rogowski program of Delgado (1991)."""

from equipot.legacy.delgado.wrappers import Reconstruction

__all__ = ["coor", "copot", "dgelg", "migu", "prueba", "run"]

_program = Reconstruction("rogowski")
run, coor, prueba = _program.run, _program.coor, _program.prueba
copot, dgelg, migu = _program.copot, _program.dgelg, _program.migu
