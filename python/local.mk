# pip builds the Python package; make only ships it.
EXTRA_DIST += MANIFEST.in pyproject.toml setup.py python/lzd python/native python/tests

dist-hook:
	rm -rf '$(distdir)'/python/*/__pycache__
