programs += {
  'name': 'robin',
  'language': 'c',
  'signature': files('robin.pyf'),
  'routines': files('surface.c', 'iteration.c'),
  'main': files('main.c', '../common/settings.c'),
}
