#!/bin/sh
# Links clustrust.dll from configure.win and Makevars.win, by R's own rules for Windows. There is
# no R for Windows to load it, so the names in Linux's libR stand in for R.dll.
set -eu
tools=x86_64-w64-mingw32
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

{
  echo EXPORTS
  nm -D --defined-only "$(R RHOME)/lib/libR.so" | awk '{ print $3, ($2 == "T" ? "" : "DATA") }'
} >"$stage/R.def"
$tools-dlltool --input-def "$stage/R.def" --dllname R.dll --output-lib "$stage/libR.a"
# Paths need no translation here.
ln -s /bin/echo "$stage/cygpath"
export PATH="$PATH:$stage" USERPROFILE="$HOME"

sh ./configure.win
cd src
# shellcheck disable=SC2016
make -f Makevars.win -f "$(Rscript -e 'cat(R.home("share"))')/make/winshlib.mk" \
  SHLIB=clustrust.dll OBJECTS=entrypoint.o CC=$tools-gcc CPPFLAGS="$(R CMD config --cppflags)" \
  SHLIB_LD="$tools-gcc -shared -static-libgcc" ALL_LIBS='$(PKG_LIBS)'" -L$stage -lR"

exports=$($tools-objdump -p clustrust.dll | sed -n '/Name Pointer\] Table/,/^$/ s/^\t\[.* //p')
echo "clustrust.dll exports: $exports"
[ "$exports" = R_init_clustrust ]
