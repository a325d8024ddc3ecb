# shellcheck shell=bash
# What the scripts of this folder share. Sourced.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

say() {
    echo "${0##*/}: $*" >&2
}

fail() {
    say "$@"
    exit 1
}

as_root() {
    if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

# Each argument is PACKAGE, or PROGRAM=PACKAGE where a program from elsewhere will do.
need() {
    local requirement missing=()
    command -v apt-get >/dev/null || fail "this needs Debian or a relative: there is no apt-get"
    for requirement in "$@"; do
        case $requirement in
        *=*) command -v "${requirement%=*}" >/dev/null ;;
        *) dpkg-query -W -f '${db:Status-Status}\n' "$requirement" 2>/dev/null | grep -x installed >/dev/null ;;
        esac || missing+=("${requirement#*=}")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

need_build_tools() {
    need make=make cmake=cmake pkg-config=pkg-config node=nodejs npm=npm
}

# The -dev packages that sdimon links to, from the one list of them, in ./dev.
product_libraries() {
    sed -n '/^need_product()/,/^}/p' "$root/dev" | grep -oE '(library:|file:/usr/include/)[^= ]*=[^ ]*' | cut -d= -f2 ||
        fail "found no libraries in need_product() of ./dev"
}

# compile FOLDER [CMAKE OPTIONS]
compile() {
    cmake -S "$root" -B "$1" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF "${@:2}" >/dev/null
    cmake --build "$1" --parallel "$jobs" -- --quiet --keep-going >&2
}
