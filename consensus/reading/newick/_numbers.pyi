# This kernel exports only C functions; see the .pxd file.
