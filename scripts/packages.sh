# Finds and installs system packages for ./flexsim and ./test.sh, which source this file. All output goes to standard error.

say() { echo "flexsim: $*" >&2; }

has_ipopt() {
    local folder file more
    [ -z "${FLEXSIM_IPOPT:-}" ] || return 0
    IFS=: read -r -a more <<<"${LD_LIBRARY_PATH:-}"
    for folder in /usr/lib /usr/lib/*-linux-* /usr/lib64 /usr/local/lib /opt/homebrew/lib /opt/local/lib \
        ${CONDA_PREFIX:+"$CONDA_PREFIX/lib"} ${more[@]+"${more[@]}"}; do
        for file in libipopt.so.3 libipopt.so.1 libipopt.so libipopt.dylib; do
            [ ! -e "$folder/$file" ] || return 0
        done
    done
    /sbin/ldconfig -p 2>/dev/null | grep 'libipopt\.so' >/dev/null
}

# The run-time package is named after IPOPT's version. The development package brings whichever there is.
ipopt_package() {
    local name
    for name in coinor-libipopt3 coinor-libipopt1v5; do
        if apt-cache show "$name" 2>/dev/null | grep '^Filename:' >/dev/null; then
            echo "$name"
            return
        fi
    done
    echo coinor-libipopt-dev
}

# install_packages REASON PACKAGE...: installs with apt, or says what to do and fails. "ipopt" stands for IPOPT's package.
install_packages() {
    local reason=$1 as_root=(env) names
    shift
    names="$*"
    if ! command -v apt-get >/dev/null; then
        say "$reason: $names. docs/installing.md says how to get them on this system."
        return 1
    fi

    if [ "$(id -u)" != 0 ]; then
        as_root=()
        if [ -z "${FLEXSIM_NO_INSTALL:-}" ] && command -v sudo >/dev/null && { sudo -n true 2>/dev/null || [ -t 2 ]; }; then
            as_root=(sudo env)
        fi
    fi

    if [ -n "${FLEXSIM_NO_INSTALL:-}" ] || [ ${#as_root[@]} = 0 ]; then
        say "$reason. As root, run: apt-get update && apt-get install ${names/ipopt/$(ipopt_package)}"
        return 1
    fi

    local apt=("${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
    say "$reason. Updating apt's package lists."
    "${apt[@]}" update </dev/null >&2 || say "Not every list could be updated; trying with those at hand."
    names=${names/ipopt/$(ipopt_package)}
    say "Installing $names."
    # The names are meant to be split into words.
    if ! "${apt[@]}" install -y --no-install-recommends $names </dev/null >/dev/null; then
        say "That failed. As root, run: apt-get install $names"
        return 1
    fi
}

require_dotnet() {
    if ! command -v dotnet >/dev/null; then
        say "The .NET 10 SDK is not on the PATH. Get it from https://dotnet.microsoft.com/download."
        exit 3
    fi
}
