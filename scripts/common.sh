# shellcheck shell=bash
# Installing and building, for the other scripts. All of it prints to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

# Each is a Debian package, and a program or a header by which to find it on other systems.
# shellcheck disable=SC2034  # the scripts that source this file use them
{
  program_needs=(
    g++:c++ gcc:cc cmake:cmake ninja-build:ninja
    libboost-context-dev:boost/context/fiber.hpp
    libboost-program-options-dev:boost/program_options.hpp
    libdw-dev:elfutils/libdw.h
    libfmt-dev:fmt/format.h
    libicu-dev:unicode/ucnv.h
    libpugixml-dev:pugixml.hpp
    libtbb-dev:oneapi/tbb.h
    libxxhash-dev:xxhash.h
    libzydis-dev:Zydis/Zydis.h
    nlohmann-json3-dev:nlohmann/json.hpp
  )
  test_needs=(
    clang:clang++ libclang-rt-dev:sanitizer/common_interface_defs.h gdb:gdb groff-base:groff
    libc++-dev:cxxabi.h libc++abi-dev:cxxabi.h
    chromium:chromium lcov:genhtml nodejs:node
    libatomic-queue-dev:atomic_queue/atomic_queue.h
    libconcurrentqueue-dev:concurrentqueue/concurrentqueue.h
    libreaderwriterqueue-dev:readerwriterqueue/readerwriterqueue.h
    libcds-dev:cds/init.h
    libcuckoo-dev:libcuckoo/cuckoohash_map.hh
    libck-dev:ck_ht.h
    libleveldb-dev:leveldb/db.h
    liburcu-dev:urcu/rculfhash.h
    libgmock-dev:gmock/gmock.h
    libgtest-dev:gtest/gtest.h
    libxenium-dev:xenium/policy.hpp
  )
  benchmark_needs=(libbenchmark-dev:benchmark/benchmark.h relacy-dev:relacy/relacy.hpp time:/usr/bin/time)
  lint_needs=(clang-format:clang-format clang-tidy:clang-tidy shellcheck:shellcheck git:git)
  lint_needs+=(eslint:eslint node-typescript:tsc)
}

die() {
  printf 'error: %s\n' "$*" >&2
  exit 2
}

# Whether this os-release file is of Debian or a derivative. Some of Ubuntu's name only Ubuntu.
is_like_debian() {
  grep -qsE "^ID(_LIKE)?=(.*[\"' ])?(debian|ubuntu)([\"' ]|\$)" "$1"
}

on_debian() {
  is_like_debian /etc/os-release
}

is_present() {
  local package=${1%%:*} probe=${1#*:}
  if [[ $probe != *.h* ]]; then
    command -v "$probe" >/dev/null
  elif on_debian; then
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]]
  else
    # shellcheck disable=SC2086  # $CXX may have arguments
    printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$probe" |
      ${CXX:-c++} -x c++ -E - >/dev/null 2>&1
  fi
}

# Installs the needs that are missing on Debian and its derivatives, and names them elsewhere.
require() {
  local need missing=() as_root=()
  for need in "$@"; do
    is_present "$need" || missing+=("${need%%:*}")
  done
  ((${#missing[@]} > 0)) || return 0
  on_debian || die "install these, given by their Debian names, and try again: ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || true  # one dead source need not stop us
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    die "could not install ${missing[*]}"
}

# Configures the build folder with these CMake options. It prints only on failure.
# A new folder gets a unity build, which reads the heavy headers far less often.
configure() {
  local log first_time=()
  [[ -f $build/CMakeCache.txt ]] || first_time=(-G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16)
  log=$(cmake -S "$root" -B "$build" "${first_time[@]}" "$@" 2>&1) || die "$log"
}

is_configured() {
  [[ -f $build/build.ninja || -f $build/Makefile ]]
}

# Builds a target. It is silent if there is nothing to do.
build_target() {
  # shellcheck disable=SC2094  # the folder is opened only to be locked
  (
    flock 9 || true  # two builds in one folder would spoil each other
    if [[ -f $build/build.ninja && $(ninja -C "$build" -n "$1" 2>&1) == *'no work to do'* ]]; then
      exit 0
    fi
    cmake --build "$build" --target "$1" --parallel "$(nproc)" >&2 </dev/null
  ) 9<"$build" || die "the build failed"
}
