# Everything that phylo-consensus needs. Install the package into it with `pip install .`
channels:
  - conda-forge
  - bioconda
dependencies:
  - python >=3.11
  - biopython >=1.85
  - matplotlib-base >=3.8
  - numpy >=1.26
  - pygments >=2.17
  - pyyaml >=6
  - snakemake-minimal >=9.17.1,<10
  - snakemake-executor-plugin-slurm >=2.8
  - c-compiler
  - pip
