#!/bin/sh
# Make sure that there is a Fortran compiler: install gfortran with apt-get, or say how to.
command -v "${FC:-gfortran}" >/dev/null && exit 0

if [ -z "${FC:-}" ] && command -v apt-get >/dev/null; then
    if [ "$(id -u)" = 0 ]; then as_root="env"; else as_root="sudo -n env"; fi
    if $as_root true 2>/dev/null; then
        echo "gfortran is missing: installing it with apt-get." >&2
        # One unreachable source fails the update, yet the install may still work.
        $as_root apt-get update -qq
        $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq gfortran >/dev/null
        command -v gfortran >/dev/null && exit 0
    fi
fi

echo "${FC:-gfortran} is missing. Install it, then run make again:
  Debian, Ubuntu:  sudo apt-get install gfortran
  Fedora:          sudo dnf install gcc-gfortran
  macOS:           brew install gcc
Or do without the legacy engine:  pip install . && equipot verify --port-only" >&2
exit 2
