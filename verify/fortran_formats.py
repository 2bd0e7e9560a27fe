"""Fortran's edit descriptors for finite numbers, so that a port prints what its executable does."""


def f_format(value: float, width: int, decimals: int) -> str:
    """Fw.d, with asterisks where the number does not fit."""
    text = f"{value:#{width}.{decimals}f}"
    return text if len(text) == width else "*" * width


def e_format(value: float, width: int, digits: int) -> str:
    """Ew.d: a mantissa below one; a three-digit exponent takes the place of the letter."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    sign = "-" if mantissa.startswith("-") else ""
    power = int(exponent) + 1 if value else 0
    ending = f"E{power:+03d}" if abs(power) < 100 else f"{power:+04d}"
    return f"{sign}0.{mantissa.lstrip('-').replace('.', '')}{ending}".rjust(width)


def g_format(value: float, width: int, digits: int) -> str:
    """Gw.d: fixed notation and four blanks from 0.1 up to 10^d, and Ew.d elsewhere."""
    whole_digits = int(f"{value:.{digits - 1}e}".partition("e")[2]) + 1
    if 0 <= whole_digits <= digits:
        return f_format(value, width - 4, digits - whole_digits) + "    "
    return e_format(value, width, digits)
