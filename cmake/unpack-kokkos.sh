#!/usr/bin/env bash
# Unpacks Kokkos and Kokkos Kernels from the distribution's trilinos source package into $1.
# Debian's binary Kokkos has the Serial back end only, so it gives neither threads nor GPUs.
set -euo pipefail

destination=$1
work=$(mktemp -d "$destination.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

# Source entries are derived from the system's own, in a private apt state: /etc stays as it is.
mkdir -p sources lists/partial cache unpacked
list='' parts=''
eval "$(apt-config shell list Dir::Etc::sourcelist/f parts Dir::Etc::sourceparts/d)"
count=0
for file in "$list" "$parts"*.list "$parts"*.sources; do
  [[ -f $file ]] || continue
  sed -E -e '/^deb-src /d' -e 's/^deb /deb-src /' -e 's/^Types:.*/Types: deb-src/' "$file" \
    >"sources/$((count += 1)).${file##*.}"
done
private=(-o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$work/sources"
  -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
apt-get "${private[@]}" update || true # Third-party repositories often carry no sources.
apt-get "${private[@]}" source --download-only --tar-only trilinos

tar --extract --file trilinos_*.orig.tar.* --directory unpacked --strip-components=2 \
  --no-same-owner --wildcards --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
mv unpacked "$destination"
