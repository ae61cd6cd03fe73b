# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Packages and the download cache, for the scripts that source this file.

set -euo pipefail
shopt -s inherit_errexit

CACHE=${MIFARE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/mifare}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

retry() {
	local pause
	for pause in 5 20 60; do
		"$@" && return
		echo "${0##*/}: trying again in $pause s" >&2
		sleep $pause
	done
	"$@"
}

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

missing_packages() {
	local package
	for package; do
		[[ $(dpkg-query -Wf '${db:Status-Status} ' "$package" 2>/dev/null) = installed* ]] ||
			echo "$package"
	done
}

apt_install() {
	# One dead third-party source fails the update but need not stop the installation.
	as_root apt-get -qq update || true
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 \
		-o Acquire::Retries=3 install --no-install-recommends "$@" >/dev/null
}

# need PACKAGE...: install on Debian, name elsewhere.
need() {
	local missing
	if ! command -v apt-get >/dev/null; then
		echo "This step needs your distribution's equivalents of: $*" >&2
		return
	fi
	mapfile -t missing < <(missing_packages "$@")
	[ ${#missing[@]} != 0 ] || return 0
	echo "  APT     ${missing[*]}" >&2
	mkdir -p "$CACHE"
	{
		flock 8
		retry apt_install "${missing[@]}" >&2
	} 8>"$CACHE/apt.lock"
}

# cached NAME COMMAND...: print the entry's folder, running COMMAND in it if it is not complete.
cached() {
	local entry=$CACHE/$1
	shift
	if [ ! -e "$entry/.complete" ]; then
		mkdir -p "$CACHE"
		(
			flock 9
			[ ! -e "$entry/.complete" ] || exit 0
			echo "  CACHE   $entry"
			rm -rf "$entry"
			mkdir "$entry"
			cd "$entry" || exit
			"$@"
			touch "$entry/.complete"
		) 9>"$entry.lock" >&2
	fi
	echo "$entry"
}

# A short hash of standard input, to name an entry after what went into it.
fingerprint() {
	sha256sum | cut -c1-8
}

# mirror LABEL: where this machine gets the archive "Debian" or "Debian-Security" from.
mirror() {
	local uri
	# shellcheck disable=SC2016 # apt expands it
	local query=(apt-get indextargets --format '$(REPO_URI)' "Label: $1")

	command -v apt-get >/dev/null ||
		die "Debian's packages cannot be fetched here: use KERNEL=host and set KSELFTEST"
	[ -n "$("${query[@]}")" ] || as_root apt-get -qq update >&2 || true
	uri=$("${query[@]}" | sed -n 1p)
	[ -n "$uri" ] || die "apt has no source for the $1 archive"
	echo "$uri"
}

# open_archive SUITE ARCH: point archive() at a release, leaving the machine's own apt alone.
open_archive() {
	local main security state=$PWD/.apt
	local key='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'

	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	mkdir -p "$state/lists/partial"
	printf '%s\n' "deb $key $main $1 main" "deb $key $security $1-security main" \
		>"$state/sources.list"
	ARCHIVE=(-o Dir::State::lists="$state/lists" -o Dir::State::status=/dev/null
		-o Dir::Cache="$state" -o Dir::Etc::sourcelist="$state/sources.list"
		-o Dir::Etc::sourceparts=/dev/null -o APT::Architecture="$2"
		-o APT::Architectures="$2,$(dpkg --print-architecture)" -o Acquire::Retries=3
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none)
	retry apt-get "${ARCHIVE[@]}" -qq --error-on=any update
}

# dependencies PACKAGE PATTERN: the direct dependencies whose names match.
dependencies() {
	apt-cache "${ARCHIVE[@]}" show --no-all-versions "$1" | sed -n 's/^Depends://p' |
		tr ',|' '\n' | awk -v pattern="$2" '$1 ~ pattern { print $1 }'
}

# unpack FOLDER PACKAGE...
unpack() {
	local folder=$1 deb
	shift
	retry apt-get "${ARCHIVE[@]}" -qq download "$@"
	for deb in *.deb; do
		dpkg-deb -x "$deb" "$folder"
		rm "$deb"
	done
}
