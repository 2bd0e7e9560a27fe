# Each folder appends its description to `programs`:
#   name       of the executable; the f2py module is this with an underscore before it
#   language   'fortran' or 'c'
#   signature  the hand-written .pyf
#   routines   the arithmetic, shared by the module and the executable
#   main       what only the executable has: reading, checking and printing
dgelg = files('common/dgelg.f')
programs = []
foreach folder : ['delgado', 'pissolato', 'mcampo', 'robin']
  subdir(folder)
endforeach

cc = meson.get_compiler('c')
fc = meson.get_compiler('fortran')
libm = cc.find_library('m', required: false)
flags = get_option('legacy_flags')
c_args = flags + ['-std=c99', '-Wall', '-Wextra', '-Wpedantic']
# The originals compared reals exactly and had unused arguments; constants come in by INCLUDE.
fortran_args = flags + fc.get_supported_arguments(
  '-Wall', '-Wextra', '-Wno-compare-reals', '-Wno-unused-dummy-argument', '-Wno-unused-parameter',
)
# Ninja does not follow INCLUDE, so an edited constant would leave a stale build that still agrees.
# Reading a file makes meson watch it, and its hash in the command makes ninja recompile.
fs = import('fs')
foreach included : ['delgado/const.inc', 'pissolato/deck.inc']
  fs.read(included)
  fortran_args += '-DINCLUDED_' + fs.hash(included, 'md5')
endforeach
own_flags_only = ['optimization=plain']
# The glue that f2py writes is not ours to keep free of warnings.
glue_options = ['optimization=2', 'warning_level=0', 'werror=false']

includes = run_command(
  py, '-c', 'import numpy, numpy.f2py; print(numpy.get_include(), numpy.f2py.get_include(), sep="\\n")',
  check: true,
).stdout().strip().split('\n')
glue_args = ['-I' + includes[0], '-I' + includes[1]]
fortranobject = static_library(
  'fortranobject',
  configure_file(input: includes[1] / 'fortranobject.c', output: 'fortranobject.c', copy: true),
  c_args: glue_args, dependencies: py.dependency(), override_options: glue_options, pic: true,
)

foreach program : programs
  name = program['name']
  language = program['language']
  routines = static_library(
    name + '_routines', program['routines'],
    c_args: c_args, fortran_args: fortran_args, override_options: own_flags_only, pic: true,
  )
  executable(
    name + '_program', program['main'],
    c_args: c_args, fortran_args: fortran_args, override_options: own_flags_only,
    link_with: routines, link_args: flags, link_language: language, dependencies: libm,
    install: true, install_dir: package_dir / 'legacy' / name,
  )
  glue = custom_target(
    name + '_glue',
    input: program['signature'],
    output: ['_' + name + 'module.c'] + (language == 'c' ? [] : ['_' + name + '-f2pywrappers.f']),
    command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
  )
  py.extension_module(
    '_' + name, glue,
    c_args: glue_args, override_options: glue_options,
    link_with: [routines, fortranobject], link_args: flags, link_language: language,
    dependencies: libm,
    install: true, subdir: 'equipot/legacy' / name,
  )
endforeach

configure_file(
  output: 'build.json', output_format: 'json',
  configuration: {
    'c': cc.get_id() + ' ' + cc.version(),
    'fortran': fc.get_id() + ' ' + fc.version(),
    'flags': ' '.join(flags),
  },
  install: true, install_dir: package_dir / 'legacy', install_tag: 'python-runtime',
)
