#!/usr/bin/env bash
# Installs what the tests need, builds everything with its analyzers, and runs the tests.
# Arguments go to `dotnet test`, for example: ./test.sh --filter Profile
set -euo pipefail
cd "$(dirname "$0")"
. scripts/packages.sh
require_dotnet
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_UI_LANGUAGE=en

missing=()
has_ipopt || missing+=(ipopt)
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || command -v initdb >/dev/null || missing+=(postgresql)
[ -x /usr/sbin/mosquitto ] || command -v mosquitto >/dev/null || missing+=(mosquitto)
command -v chromium >/dev/null || missing+=(chromium)
/usr/bin/python3 -c 'import paho.mqtt.client' 2>/dev/null || missing+=(python3-paho-mqtt)
if [ ${#missing[@]} -gt 0 ]; then
    install_packages "The tests need more packages" "${missing[@]}" || exit 3
fi

dotnet build FlexSim.sln -c Release -v quiet --tl:off

status=0
dotnet test FlexSim.sln -c Release --no-build --tl:off "$@" 2>&1 | tee artifacts/test.log || status=$?

# Each project closes with a line such as "Passed!  - Failed: 0, Passed: 12, Skipped: 0, …". A crash counts as a failure.
awk -v status="$status" '
    /^(Passed|Failed|Skipped)! +- Failed:/ { failed += $4; passed += $6; skipped += $8 }
    END {
        if (status != 0 && failed == 0) failed = 1
        printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
        exit failed > 0 || passed == 0
    }' artifacts/test.log
