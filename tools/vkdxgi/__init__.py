"""The `vkdxgi` command. tools/bundle.py packs it into one file, for Python 3.8 with no other packages."""
