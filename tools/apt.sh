# shellcheck shell=sh
# Functions that install Debian packages. The other scripts source this file.

has() { command -v "$1" >/dev/null 2>&1; }

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo

# Updates the package lists. Without apt, it asks for "$1" to be installed by hand, and exits.
prepare_apt() {
  if ! has apt-get || ! has "${sudo:-true}"; then
    printf 'Please install %s, and run this again.\n' "$1" >&2
    exit 1
  fi
  $sudo apt-get update -qq || echo "Some package lists could not be updated; trying the others." >&2
}

install_with_apt() {
  echo "Installing $*"
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 install -y -qq \
    --no-install-recommends "$@" >/dev/null
}

# Usage: provide "what a person would call it" debian-package...
provide() {
  prepare_apt "$1"
  shift
  install_with_apt "$@"
}

# Installs those of the named Debian packages that are missing.
provide_missing() {
  [ "$(dpkg-query -W -f '${Status}\n' "$@" 2>/dev/null | grep -c 'ok installed')" = $# ] ||
    provide "$*" "$@"
}
