"""Changing a folder or a prefix, and undoing it.

The command may be killed at any point. So the record is written before the changes that it describes, each change is
one rename or one removal, and undoing goes by what it finds in the folder.
"""
