EXTRA_DIST += tests/cli/harness.sh
