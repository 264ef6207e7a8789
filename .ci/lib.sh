# What the scripts of .ci share. Each can run alone. With EVERYDO_SCRATCH set to a folder, they keep their apps there,
# and use the tarballs and runtimes that it already has.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/.."
repo=$PWD
export NO_COLOR=1 DO_NOT_TRACK=1 DENO_NO_UPDATE_CHECK=1 NEXT_TELEMETRY_DISABLED=1
if [ -z "${EVERYDO_SCRATCH:-}" ]; then
  EVERYDO_SCRATCH=$(mktemp -d)
  export EVERYDO_SCRATCH
  trap 'rm -rf "$EVERYDO_SCRATCH"' EXIT
fi
scratch=$EVERYDO_SCRATCH

step() { printf '\n=== %s (at %s s)\n' "$*" "$SECONDS"; }
pnpm() { npx -y pnpm@10.34.10 "$@"; }
tsc() { "$repo/node_modules/.bin/tsc" "$@"; }
add() { npm install --no-audit --no-fund --prefer-offline --loglevel=error "$@"; }
node_test() { timeout 180 node --test --test-reporter=spec "$@"; }

# Installs a runtime such as node@24, and prints the folder of its program.
runtime() {
  local folder="$scratch/runtimes/${1/@/-}"
  if [ ! -d "$folder/node_modules/.bin" ]; then
    mkdir -p "$folder"
    echo '{ "private": true }' >"$folder/package.json"
    add --prefix "$folder" "$1" >&2
  fi
  echo "$folder/node_modules/.bin"
}

# enter_app NAME FOLDER... makes an app outside the checkout from these folders' files, and goes there.
enter_app() {
  local app="$scratch/$1" folder
  rm -rf "$app"
  mkdir -p "$app"
  for folder in "${@:2}"; do cp -r "$folder/." "$app"; done
  cp "$repo/.ci/serve.mjs" "$app"
  cd "$app"
  [ -f package.json ] || echo '{ "private": true, "type": "module" }' >package.json
}

# Installs the app's dependencies, the tarballs, and any other packages that are given.
add_packages() {
  if ! compgen -G "$scratch/everydo-*.tgz" >/dev/null; then
    (cd "$repo" && pnpm tarballs >/dev/null && mv everydo-*.tgz "$scratch")
  fi
  add "$scratch"/everydo-*.tgz "$@"
}

# Gives the app the workspace's build of better-sqlite3, since another would take minutes to compile.
add_sqlite() {
  local built="$repo/node_modules/better-sqlite3"
  add --ignore-scripts "better-sqlite3@$(node -p 'require(process.argv[1]).version' "$built/package.json")"
  mkdir -p node_modules/better-sqlite3/build/Release
  cp "$built/build/Release/better_sqlite3.node" node_modules/better-sqlite3/build/Release
}

# Writes the snippets of one page of the docs into the app's folder "snippets".
add_snippets() {
  local folder="$PWD/snippets"
  (cd "$repo" && node .ci/snippets.mjs "$folder" "$1")
}
