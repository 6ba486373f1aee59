#!/usr/bin/env bash
# Tests the checkout on other platforms, and ends with a count of those that passed and failed.
# Usage: tools/platforms.sh [PLATFORM ...]    CONTRIBUTING.md says what each one runs.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 1
. tools/apt.sh
for part in statuses conda current-r arm windows roots; do
  # shellcheck disable=SC1090
  . "tools/platforms/$part.sh"
done

usual=(portable avx2 avx512 packages current-r arm windows)
# These need root's rights and a Debian root of their own, so they run only when they are named.
platforms=("${usual[@]}" workers fresh)
cache=${CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/clustrust}

# Usage: on_path INSTRUCTIONS
on_path() {
  local reply
  export CLUSTRUST_INSTRUCTIONS=$1
  if ! reply=$(make test-rust TESTS=the_chosen_set_runs_vectors_of_its_own_width 2>&1); then
    [[ $reply != *"This processor has no"* ]] || skip "this processor lacks the instructions"
    echo "$reply"
    exit 1
  fi
  make test-rust
}

# Usage: copy_checkout NAME [sudo]
# Makes $cache/work/NAME a copy of the checkout. A file that has not changed keeps its time, so
# cargo does not build it again.
copy_checkout() {
  local stage
  has rsync || (provide rsync rsync) || cannot_run "rsync is missing"
  stage=$(mktemp -d)
  git ls-files -z --cached --others --exclude-standard |
    rsync -a --from0 --files-from=- --ignore-missing-args . "$stage"
  "${@:2}" rsync -rlp --checksum --delete --exclude /src/rust/target "$stage/" "$cache/work/$1" ||
    cannot_run "the checkout was not copied"
  rm -rf "$stage"
}

on_workers() {
  make_root unstable
  copy_checkout workers $sudo
  in_root unstable workers sh tools/platforms/workers.sh
}

# What a newcomer does, in a root that is thrown away afterwards.
on_fresh() {
  local toolchain
  toolchain=$(rustc --print sysroot) || cannot_run "Rust is missing"
  [ "$toolchain" != /usr ] || cannot_run "it needs a Rust from rustup"
  make_root stable --include=git,make
  copy_checkout fresh $sudo
  remove_root fresh
  trap 'remove_root fresh' EXIT
  $sudo cp -a "$cache/roots/stable" "$cache/roots/fresh" || cannot_run "the root was not copied"
  in_root fresh fresh --rust "$toolchain" sh -c 'make demo && make test && R --version'
}

run_platform() {
  case $1 in
    portable | avx2 | avx512) on_path "$1" ;;
    *) "on_${1//-/_}" ;;
  esac
}

# Prints the counts of tests in a log, or else the reason that it gives for having none.
details() {
  grep -E '^(test result|testthat|Not run):' "$1" | sed -E \
    -e 's/^test result: [a-zA-Z]+\. ([0-9]+ passed); ([0-9]+ failed).*/Rust: \1, \2/' \
    -e 's/^testthat/R/; s/^Not run: //' | paste -s -d ';' | sed 's/;/; /g'
}

main() {
  local name log verdict passed=0 failed=0 not_run=() lines=()
  for name in "$@"; do
    if [[ " ${platforms[*]} " != *" $name "* ]]; then
      echo "There is no platform '$name'. There are: ${platforms[*]}" >&2
      return 2
    fi
  done
  [ $# -gt 0 ] || set -- "${usual[@]}"
  mkdir -p "$cache"/{conda,logs,roots,work} || return 2
  cache=$(cd "$cache" && pwd)
  trap 'exit 130' INT

  for name in "$@"; do
    log=$cache/logs/$name.log SECONDS=0
    echo "Testing $name, with the log in $log"
    (run_platform "$name") >"$log" 2>&1 </dev/null
    case $? in
      0) verdict=passed passed=$((passed + 1)) ;;
      "$SKIPPED") verdict=skipped ;;
      "$CANNOT_RUN") verdict="NOT RUN" not_run+=("$name") ;;
      *) verdict=FAILED failed=$((failed + 1)) ;;
    esac
    [[ $verdict =~ passed|skipped ]] || tail -n 30 "$log"
    lines+=("$(printf '%-10s %-8s %5d s  %s' "$name" "$verdict" $SECONDS "$(details "$log")")")
  done

  printf '%s\n' "" "${lines[@]}"
  [ ${#not_run[@]} = 0 ] || echo "Could not be run: ${not_run[*]}"
  echo "$passed passed, $failed failed"
  [ $failed = 0 ] && [ ${#not_run[@]} = 0 ]
}

main "$@"; exit
