programs += {
  'name': 'pissolato',
  'language': 'fortran',
  'signature': files('pissolato.pyf'),
  'routines': files('coefficients.f', 'system.f') + dgelg,
  'main': files('main.f', 'input.f', 'report.f'),
}
