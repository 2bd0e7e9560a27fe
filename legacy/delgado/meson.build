# What the three programs of 1991 share; each adds its own perfil.f.
foreach name : ['semicircular', 'rogowski', 'bruce']
  programs += {
    'name': name,
    'language': 'fortran',
    'signature': configure_file(
      input: 'delgado.pyf.in', output: name + '.pyf', configuration: {'name': name},
    ),
    'routines': files('coor.f', 'rings.f', '..' / name / 'perfil.f') + dgelg,
    'main': files('main.f', 'checks.f', 'report.f'),
  }
endforeach
