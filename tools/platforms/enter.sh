#!/bin/sh
# Runs a command in a Debian root. roots.sh starts this in mount and process namespaces of its own.
# Usage: enter.sh CACHE ROOT WORK [--rust TOOLCHAIN] command...
set -eu
cache=$1 root=$1/roots/$2 work=$1/work/$3
shift 3

share() {
  mkdir -p "$1" "$root$2"
  mount --rbind "$1" "$root$2"
}

# A program that makes namespaces needs / to be a mount.
mount --bind "$root" "$root"
mount -t proc proc "$root/proc"
# Packages set up devices as they are installed, so the root has its own /dev and only reads /sys.
mount -t tmpfs tmpfs "$root/dev/shm"
mount -t devpts -o newinstance devpts "$root/dev/pts"
share /sys /sys
findmnt --submounts --list --noheadings --output TARGET "$root/sys" | while read -r target; do
  mount -o remount,bind,ro "$target"
done
share "$work" /clustrust
share "$cache/debs" /var/cache/apt/archives
share "$cache/cargo" /root/.cargo
if [ "$1" = --rust ]; then
  share "$2" /opt/rust
  shift 2
fi

# The root reaches the registries as this machine does.
cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
cp -L /etc/ssl/certs/ca-certificates.crt "$root/etc/host-certificates.crt"
apt-config dump Acquire | grep -i '::proxy' >"$root/etc/apt/apt.conf.d/proxy" || true
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/no-sync"

unset R_HOME R_LIBS R_LIBS_SITE R_LIBS_USER CARGO_HOME CARGO_TARGET_DIR CLUSTRUST_INSTRUCTIONS \
  MAKEFLAGS MAKELEVEL TMPDIR DISPLAY LC_ALL
# This shell stays as process 1, which has to collect the orphans. A job in the background ignores
# Ctrl-C, and the tests of Ctrl-C would be skipped.
chroot "$root" env --default-signal=INT --chdir /clustrust HOME=/root LANG=C.UTF-8 \
  PATH=/opt/rust/bin:/usr/sbin:/usr/bin CARGO_HTTP_CAINFO=/etc/host-certificates.crt "$@" || exit
