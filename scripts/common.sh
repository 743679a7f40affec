# shellcheck shell=bash
# Sourced by the scripts beside it. Moves to a scratch folder outside the checkout, which is removed on exit.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
feed=$root/artifacts/packages
version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' "$root/Directory.Build.props")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# expect PATTERN FILE: fails unless a line of the file matches.
expect() {
  grep -Eq -- "$1" "$2" || fail "no line of $2 matches '$1'"
}

need_packages() {
  [[ -f $feed/Salr.ML.$version.nupkg ]] || fail "run 'dotnet pack' first"
}

# new_project NAME SOURCE PACKAGE...: builds NAME/out/NAME from one source file, against the packed libraries.
new_project() {
  local name=$1 source=$2 package
  shift 2
  mkdir "$name"
  cp "$source" "$name/Program.cs"
  {
    echo '<Project Sdk="Microsoft.NET.Sdk">'
    echo '  <PropertyGroup>'
    echo '    <OutputType>Exe</OutputType>'
    echo '    <TargetFramework>net10.0</TargetFramework>'
    echo '    <ImplicitUsings>enable</ImplicitUsings>'
    echo '    <Nullable>enable</Nullable>'
    echo "    <RestoreAdditionalProjectSources>$feed</RestoreAdditionalProjectSources>"
    echo '  </PropertyGroup>'
    for package in "$@"; do
      echo "  <ItemGroup><PackageReference Include=\"$package\" Version=\"$version\" /></ItemGroup>"
    done
    echo '</Project>'
  } >"$name/$name.csproj"
  dotnet build "$name" --output "$name/out" --verbosity quiet
}
