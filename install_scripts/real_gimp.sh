#!/usr/bin/env bash
# A real GIMP 3 for the tests: the machine's own, or else one in a Debian 13 tree that is entered with chroot.
#
#   real_gimp.sh install       makes the tree or brings it up to date, if one is needed and can be had
#   real_gimp.sh find          prints the root that GIMP runs under, or fails with the reason
#   real_gimp.sh run COMMAND   runs a command, such as pytest, while the tree has a /proc that nothing else sees
#
# With GAMUTMAP_TEST_GIMP=newest it is always a tree, of Debian unstable, which has GIMP 3.2 or later. It also gets Wine.
# The tree holds GIMP and the engine's dependencies, never our code: the tests copy that in on every run.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

suite=trixie
tree=$(realpath -m "${GAMUTMAP_GIMP_TREE:-/var/cache/gamutmap/gimp-tree}" 2>/dev/null || true)
screen_packages=(xvfb xdotool openbox fonts-dejavu-core)
packages=(gimp python3 python3-gi python3-gi-cairo gir1.2-gimp-3.0 python3-venv "${screen_packages[@]}")
if [[ ${GAMUTMAP_TEST_GIMP:-} == newest ]]; then
    suite=sid
    tree+=-newest
    packages+=(wine wine64)
fi
libraries=$tree/opt/gamutmap-libraries
export DEBIAN_FRONTEND=noninteractive

machine_has_gimp() {
    [[ $suite != sid && $(LC_ALL=C gimp-console --version 2>/dev/null) == *"version 3."* ]] &&
        /usr/bin/python3 -c 'import gi; gi.require_version("Gimp", "3.0")' 2>/dev/null
}

can_install() { ((EUID == 0)) && command -v apt-get >/dev/null; }

requirements() {
    .venv/bin/python -c '
import tomllib
with open("pyproject.toml", "rb") as file:
    print(*tomllib.load(file)["project"]["dependencies"], sep="\n")'
}

# Hundreds of lines from apt would bury the tests' own output, so they show only on failure.
quietly() {
    local output
    output=$("$@" 2>&1) || { tail -n 40 <<<"$output" >&2 && return 1; }
}

in_tree() { LC_ALL=C.UTF-8 TMPDIR=/tmp PATH=/usr/sbin:/usr/bin chroot "$tree" "$@"; }

# Each step below writes its mark last, or renames its folder last, so an interrupted one is done again.
make_base() {
    [[ -e $tree/etc/debian_version ]] && return
    if [[ -n $(ls -A "$tree" 2>/dev/null) ]]; then
        echo "$tree holds something else. Name a new folder in GAMUTMAP_GIMP_TREE." >&2
        return 1
    fi
    echo "Making a Debian $suite tree for GIMP in $tree. It takes a few minutes, once." >&2
    quietly apt-get update
    quietly apt-get install -y --no-install-recommends debootstrap debian-archive-keyring
    local mirror proxy
    # Where the machine has no Debian mirror, as on Ubuntu, debootstrap picks its own.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | grep -m 1 '^http' || true)
    proxy=${http_proxy:-$(apt-config dump --format '%v%n' Acquire::http::Proxy | grep -m 1 '^http' || true)}
    rm -rf --one-file-system "$tree.partial"
    quietly env ${proxy:+"http_proxy=$proxy"} debootstrap --variant=minbase "$suite" "$tree.partial" ${mirror:+"$mirror"}
    mv -T "$tree.partial" "$tree"
}

share_network_settings() {
    local file settings=$tree/etc/apt/apt.conf.d/90machine
    for file in /etc/resolv.conf /etc/hosts; do
        if [[ -e $file ]]; then cp --remove-destination "$file" "$tree$file"; fi
    done
    apt-config dump | grep -iE '^Acquire::(https?::|Retries|Check-Valid-Until|Check-Date)' >"$settings" || true
    if [[ -e /etc/ssl/certs/ca-certificates.crt ]]; then
        cp /etc/ssl/certs/ca-certificates.crt "$tree/etc/apt/machine.crt"
        echo 'Acquire::https::CaInfo "/etc/apt/machine.crt";' >>"$settings"
    fi
}

install_packages() {
    [[ $(cat "$tree/gamutmap-packages" 2>/dev/null) == "${packages[*]}" ]] && return
    echo "Installing GIMP in $tree" >&2
    share_network_settings
    quietly in_tree dpkg --configure -a || true
    quietly in_tree apt-get update
    quietly in_tree apt-get install -y --fix-broken --no-install-recommends "${packages[@]}"
    in_tree apt-get clean
    echo "${packages[*]}" >"$tree/gamutmap-packages"
}

# The machine's pip fetches wheels for the tree's Python, so its index, proxy and certificates apply as they are.
install_libraries() {
    local wanted version wheels=$libraries.wheels
    wanted=$(requirements)
    [[ $(cat "$libraries/requirements.txt" 2>/dev/null) == "$wanted" ]] && return
    echo "Installing the engine's dependencies in $tree" >&2
    version=$(in_tree python3 -c 'import platform; print(platform.python_version())')
    rm -rf "$libraries.partial"
    mkdir -p "$libraries.partial"
    echo "$wanted" >"$libraries.partial/requirements.txt"
    # pyvips comes only as source. It is plain Python, unless it finds this machine's libvips to link with.
    PKG_CONFIG_LIBDIR=$wheels quietly .venv/bin/python -m pip wheel --no-deps --no-cache-dir --wheel-dir "$wheels" pyvips
    quietly .venv/bin/python -m pip install --python-version "$version" --only-binary :all: --no-compile \
        --find-links "$wheels" --target "$libraries.partial" --requirement "$libraries.partial/requirements.txt"
    rm -rf "$libraries" "$wheels"
    mv -T "$libraries.partial" "$libraries"
}

case ${1:-} in
install)
    can_install || exit 0
    if machine_has_gimp; then
        if ! hash Xvfb xdotool openbox 2>/dev/null; then
            quietly apt-get update
            quietly apt-get install -y --no-install-recommends "${screen_packages[@]}"
        fi
    else
        mkdir -p "$(dirname "$tree")"
        exec 9>"$tree.lock"
        flock 9
        make_base
        install_packages
        install_libraries
    fi
    ;;
find)
    if [[ -r $tree.lock ]]; then flock --shared "$tree.lock" true; fi # It may be being made.
    if machine_has_gimp; then
        echo /
    elif ! can_install; then
        echo "No GIMP 3 with Python is installed, and only root on a system with apt can make a tree for one." >&2
        exit 1
    elif [[ -e $tree/gamutmap-packages && -e $libraries ]]; then
        echo "$tree"
    else
        echo "No GIMP 3 with Python is installed. install_scripts/test.sh installs one." >&2
        exit 1
    fi
    ;;
run)
    # GIMP 3.2's window and Wine need /proc. The mount ends with the command, however that ends.
    # shellcheck disable=SC2016
    exec unshare --mount sh -c 'mount -t proc proc "$0/proc" && exec "$@"' "$tree" "${@:2}"
    ;;
*)
    echo "Usage: real_gimp.sh install | find | run COMMAND" >&2
    exit 2
    ;;
esac
