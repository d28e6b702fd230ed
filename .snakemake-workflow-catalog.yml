usage:
  mandatory-flags:
    desc: >-
      The jobs import the `consensus` package. Install it beside Snakemake first, with `pip install .`
      in a checkout, and name your trees in the config.
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
