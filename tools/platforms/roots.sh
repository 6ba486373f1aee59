# shellcheck shell=bash disable=SC2154
# Makes Debian roots in $cache, and runs commands in them. tools/platforms.sh sources this file.

# Prints the mirror from which this machine's apt takes Debian itself.
debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' |
    grep -E '^(https?|ftp|file):' | head -n 1
}

remove_root() {
  $sudo rm -rf --one-file-system "$cache/roots/$1"
}

# Usage: make_root SUITE [debootstrap option...]
make_root() {
  local suite=$1 root=$cache/roots/$1 mirror
  shift
  $sudo unshare --mount --pid --fork true || cannot_run "it needs root's right to make namespaces"
  [ ! -d "$root" ] || return 0
  [ -x /usr/sbin/debootstrap ] || (provide debootstrap debootstrap) ||
    cannot_run "debootstrap is missing"
  [ -n "$(debian_mirror)" ] || (prepare_apt "Debian's apt") || cannot_run "apt is missing"
  mirror=${MIRROR:-$(debian_mirror)}
  [ -n "$mirror" ] || cannot_run "apt has no Debian mirror here, so name one with MIRROR="
  # Only a whole root gets its name, and debootstrap's mounts end with its namespace.
  remove_root "$suite.part"
  $sudo unshare --mount /usr/sbin/debootstrap --variant=minbase "$@" "$suite" "$root.part" \
    "$mirror" || cannot_run "debootstrap could not make Debian $suite"
  $sudo mv "$root.part" "$root"
}

# Usage: in_root ROOT WORK command...
# The command starts in the copy WORK of the checkout. Its mounts and processes end with it.
in_root() {
  $sudo unshare --mount --pid --fork --kill-child sh tools/platforms/enter.sh "$cache" "$@"
}
