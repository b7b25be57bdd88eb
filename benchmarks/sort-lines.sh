#!/usr/bin/env bash
# Times samples/SortLines beside GNU sort on one generated file, and checks that their outputs are equal.
# Usage: benchmarks/sort-lines.sh [LINES]
set -euo pipefail
lines=${1:-10000000}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
sample=$(realpath "$(dirname "$0")/../samples/SortLines")
dotnet build "$sample" -c Release -v quiet
cd "$work"
awk -v n="$lines" 'BEGIN { srand(1); for (i = 0; i < n; i++) printf "%06x%06x is line %d of the input\n", rand() * 2^24, rand() * 2^24, i }' > input
sync input
echo "$lines lines, $(stat -c %s input) bytes"

for _ in 1 2 3; do
  rm -f gnu ppm
  # SortLines flushes its output, so sort's is flushed too.
  TIMEFORMAT='GNU sort   %R s'
  time { LC_ALL=C sort input -o gnu && sync gnu; }
  TIMEFORMAT='SortLines  %R s'
  time dotnet "$sample/bin/Release/net10.0/SortLines.dll" input ppm 2>/dev/null
  cmp gnu ppm
done
