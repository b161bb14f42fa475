# Sourced by every script: moves to the checkout's root and names the environments.
# shellcheck shell=bash disable=SC2034

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit

cache=${PROJECTOR_CACHE:-.cache}
mkdir -p "$cache"
cache=$(cd "$cache" && pwd -P)
export PROJECTOR_CACHE=$cache

test_env=$cache/test
home_assistant_env=$cache/home-assistant

# ip and snmpd live here, which is not on every user's PATH.
export PATH=$PATH:/usr/sbin:/sbin
