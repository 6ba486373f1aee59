# shellcheck shell=sh
# The two ways for a platform to end without having been tested. Each takes the reason.

SKIPPED=76
CANNOT_RUN=77

# This machine is not meant to have the platform.
skip() {
  echo "Not run: $1"
  exit $SKIPPED
}

cannot_run() {
  echo "Not run: $1"
  exit $CANNOT_RUN
}
