programs += {
  'name': 'mcampo',
  'language': 'c',
  'signature': files('mcampo.pyf'),
  'routines': files('matrin5.c', 'tes52.c', 'tes11.c', 'resist.c', 'formulas.c'),
  'main': files('main.c', '../common/settings.c'),
}
