# No language here: with no compiler at all, the package still installs, as the port alone.
project('equipot', meson_version: '>=1.3')

py = import('python').find_installation(pure: false)
package_dir = py.get_install_dir() / 'equipot'

# These four stand at the top of the repository and are linked from src/equipot for the checkers.
linked = ['examples', 'legacy', 'pyport', 'verify']

# install_subdir takes no patterns, so the bytecode folder of every subfolder is named.
list_bytecode_folders = '''
import os, sys
for folder, _, _ in os.walk(sys.argv[1]):
    print(os.path.relpath(os.path.join(folder, "__pycache__"), sys.argv[1]))
'''

foreach folder : ['src/equipot'] + linked
  bytecode = run_command(py, '-c', list_bytecode_folders, folder, check: true).stdout().split()
  is_root = folder == 'src/equipot'
  install_subdir(
    folder,
    install_dir: is_root ? package_dir : package_dir / folder,
    strip_directory: true,
    exclude_directories: bytecode + (is_root ? linked : []),
    exclude_files: is_root ? linked : [],
    install_tag: 'python-runtime',
  )
endforeach

legacy = get_option('legacy')
if add_languages('c', 'fortran', required: legacy, native: false)
  if py.dependency(required: legacy).found()
    subdir('legacy')
  endif
endif
