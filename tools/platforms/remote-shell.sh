#!/bin/sh
# Stands in for ssh: runs a command on a host of workers.sh, with that host's own name and /tmp.
# Usage: remote-shell.sh HOST COMMAND
host=$1
shift
exec ip netns exec "$host" unshare --uts env -i PATH="$PATH" HOME=/tmp LANG=C.UTF-8 \
  sh -c "hostname $host && mount -t tmpfs tmpfs /tmp && cd /tmp && exec $*"
