#!/bin/sh
# Usage: embed.sh ARRAY FILE...     Prints C for a null-terminated array of each file's name and text.
set -eu
array=$1
shift
echo "const char *const ${array}[] = {"
for file in "$@"; do
  echo "\"$file\","
  sed -e 's/\\/\\\\/g' -e 's/["?]/\\&/g' -e 's/^/"/' -e 's/$/\\n"/' "$file"
  echo ","
done
echo "0};"
