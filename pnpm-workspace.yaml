packages:
  - packages/*
  - examples
  - bench

verifyDepsBeforeRun: install
autoInstallPeers: false

onlyBuiltDependencies:
  - better-sqlite3
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract

# The examples list this native module as optional, so that a machine which cannot build it still installs.
# Hoisting lets the package find it there.
publicHoistPattern:
  - better-sqlite3
