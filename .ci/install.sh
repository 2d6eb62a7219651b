# Shell functions that install what the checks and the benchmarks need. Source this from the project's root.

export TERNSAT_DATA="${TERNSAT_DATA:-$PWD/../shared/data}"

# Installs the Debian packages that are missing.
apt_install() {
  local missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs Python packages into a virtual environment under target/, and puts that on the PATH.
pip_install() {
  [ -x target/venv/bin/pip ] || python3 -m venv target/venv
  export PATH="$PWD/target/venv/bin:$PATH"
  pip install --quiet --disable-pip-version-check "$@"
}

# Installs a crate's command of the same name under target/, and puts that on the PATH.
cargo_install() {
  export PATH="$PWD/target/tools/bin:$PATH"
  command -v "$1" >/dev/null ||
    CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
      cargo install --quiet --root target/tools "$1"
}

# Installs npm packages under target/npm.
npm_install() {
  command -v npm >/dev/null || apt_install npm
  npm install --silent --no-audit --no-fund --ignore-scripts --prefix target/npm "$@"
}
