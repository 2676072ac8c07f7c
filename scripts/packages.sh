# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Sourced by the other scripts: checks the toolchain, and installs missing Debian packages.

min_gcc_version=16
min_cmake_version=4.4
min_ns3_version=3.37 # as in cmake/standalone.cmake

has_apt() {
    command -v dpkg-query >/dev/null && command -v apt-get >/dev/null
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# Usage: is_version_at_least VERSION MINIMUM. An empty VERSION is not.
is_version_at_least() {
    printf '%s\n' "$2" "$1" | sort --version-sort --check=quiet
}

# Prints the value of a CMake cache variable, or nothing if the build is not configured.
get_cache_value() {
    sed -n "s/^$1:[A-Z]*=//p" "${CODED_EDGE_BUILD:-build}/CMakeCache.txt" 2>/dev/null || true
}

# Fails, and names each missing or outdated tool, unless GCC and CMake are recent enough.
check_toolchain() {
    local compiler version advice="Install it, and put it first in PATH or name it in CXX." status=0
    read -ra compiler <<<"${CXX:-c++}"
    if [[ -n $(get_cache_value CMAKE_CXX_COMPILER) ]]; then
        compiler=("$(get_cache_value CMAKE_CXX_COMPILER)")
        advice+=" Then delete ${CODED_EDGE_BUILD:-build}, which is configured with the old compiler."
    fi
    version=$("${compiler[@]}" -dumpversion 2>/dev/null || true)
    if ! is_version_at_least "$version" $min_gcc_version; then
        echo "coded-edge needs GCC $min_gcc_version or later, and ${compiler[*]} is" \
            "${version:+version }${version:-missing}. $advice" >&2
        status=1
    fi
    version=$(cmake --version 2>/dev/null | sed -n 's/^cmake version //p' || true)
    if ! is_version_at_least "$version" $min_cmake_version; then
        echo "coded-edge needs CMake $min_cmake_version or later, and cmake is" \
            "${version:+version }${version:-missing}. Install it, and put it first in PATH." >&2
        status=1
    fi
    ((status == 0)) || echo "Nothing was installed; see docs/install.md." >&2
    return $status
}

# Prints the option that makes a clang tool use the libstdc++ of the configured GCC.
get_clang_gcc_option() {
    local compiler
    compiler=$(get_cache_value CMAKE_CXX_COMPILER)
    echo "--gcc-install-dir=$(dirname "$(readlink -f "$("${compiler:-${CXX:-c++}}" -print-libgcc-file-name)")")"
}

# Fails if the system's ns-3 package is known to be too old.
check_packaged_ns3() {
    local version
    if is_installed libns3-dev; then
        version=$(dpkg-query -W -f '${Version}' libns3-dev)
    else
        version=$(LC_ALL=C apt-cache policy libns3-dev | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    fi
    [[ -n $version ]] && dpkg --compare-versions "$version" lt $min_ns3_version || return 0
    cat >&2 <<END
coded-edge needs ns-$min_ns3_version or later, and this system's package is ns-${version%%[-+]*}. Nothing was installed.
Build the module in a newer ns-3 tree, or install one and set CMAKE_PREFIX_PATH; see docs/install.md.
END
    return 1
}

# Installs those of the named packages that are missing, and says so on standard error.
require_packages() {
    has_apt || return 0
    local package missing=() sudo=''
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    ((EUID == 0)) || sudo=sudo
    echo "coded-edge: installing ${missing[*]}${sudo:+ with sudo}" >&2
    # An unreachable third-party source must not stop the installation.
    $sudo apt-get update -qq >&2 || true
    # On a new machine, the candidate version is known only after the update.
    [[ " ${missing[*]} " != *" libns3-dev "* ]] || check_packaged_ns3 || return
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 && return
    echo "coded-edge: could not install ${missing[*]}; install them, then try again" >&2
    return 1
}

# Whether CMake will find an ns-3 that the user installed.
has_custom_ns3() {
    local directory prefixes
    prefixes=${CMAKE_PREFIX_PATH:-}:${ns3_ROOT:-}:${ns3_DIR:-}:/usr/local:$(get_cache_value ns3_DIR)
    while IFS= read -r directory; do
        case $directory in '' | /usr | /usr/ | /usr/lib*) continue ;; esac
        for directory in "$directory"{,/lib*/cmake/ns3,/lib/*/cmake/ns3}; do
            [[ ! -f $directory/ns3Config.cmake ]] || return 0
        done
    done <<<"${prefixes//[:;]/$'\n'}"
    return 1
}

# Installs the module's dependencies other than ns-3, and the named packages.
require_library_packages() {
    require_packages ninja-build libboost-dev nlohmann-json3-dev libeigen3-dev libicu-dev \
        libonnx-dev libprotobuf-dev libzip-dev libmatio-dev zlib1g-dev libsodium-dev \
        libopenblas-dev "$@"
}

# Checks the toolchain, and installs all that the standalone build needs and the named packages.
require_build_packages() {
    check_toolchain || return
    if has_apt && ! has_custom_ns3; then
        check_packaged_ns3 || return
        # Debian's find_package(ns3) fails without the last five, though we use none of them.
        set -- "$@" libns3-dev ns3 libgsl-dev libsqlite3-dev libxml2-dev libpython3-dev
    fi
    require_library_packages "$@"
}

print_requirements() {
    cat >&2 <<END
coded-edge needs GCC $min_gcc_version, CMake $min_cmake_version, Ninja, ns-$min_ns3_version or later with its CMake files, Boost,
nlohmann-json, Eigen and ICU. ONNX files need ONNX and protobuf, .npz files libzip, .mat files matio
and zlib, encryption libsodium, plots gnuplot, calibrate OpenBLAS, tests GoogleTest and FLINT, and
benchmarks Google Benchmark, FLINT and OpenBLAS. For an ns-3 outside the default directories, set
CMAKE_PREFIX_PATH.
END
}
